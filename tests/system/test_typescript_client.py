"""A client that openapi-typescript makes with its default settings, compiled and run."""

import json
import shutil
import subprocess
from pathlib import Path

from hallmatch.routes import EXAMPLES

PACKAGES = ["openapi-typescript@7.13.0", "openapi-fetch@0.17.0", "typescript@5.9.3"]
COMPILER_OPTIONS = ["--strict", "--module", "nodenext", "--target", "es2022"]


def every_example():
    """TypeScript that sends the examples of every route, and returns the statuses."""
    calls = [
        f'client.POST("/v1/{route}", {{ body: {json.dumps(body)} }})'
        for route, examples in EXAMPLES.items()
        for body in examples.values()
    ]
    return f"""
    export async function examples(baseUrl: string) {{
      const client = createClient<paths>({{ baseUrl }});
      const replies = await Promise.all([{", ".join(calls)}]);
      return replies.map((reply) => reply.response.status);
    }}"""


def test_a_strict_client_compiles_and_gets_its_answers(service, tmp_path):
    def run(program, *arguments):
        command = [shutil.which(program) or program, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    source = Path(__file__).with_name("typescript_client.ts").read_text()
    (tmp_path / "client.ts").write_text(source + every_example())
    (tmp_path / "package.json").write_text('{"private": true, "type": "module"}')
    (tmp_path / "openapi.yaml").write_bytes(service.get("/openapi.yaml").content)
    run("npm", "install", "--ignore-scripts", "--no-audit", "--no-package-lock", *PACKAGES)
    run("npx", "--no", "--", "openapi-typescript", "openapi.yaml", "--output", "hallmatch.d.ts")
    run("npx", "--no", "--", "tsc", *COMPILER_OPTIONS, "client.ts")

    script = """
    import { call, examples } from "./client.js";
    console.log(JSON.stringify([await call(process.argv[1]), await examples(process.argv[1])]));
    """
    said, statuses = json.loads(run("node", "--input-type=module", "--eval", script, service.url))
    assert said == {
        "status": "matched",
        "matching": [["a", "m"]],
        "total": 5,
        "size": 1,
        "verified": True,
        "unproved": [],
        "outcomes": [1, "invalid_request"],
        "row": "a,m,matched,",
        "refused": "invalid_request",
    }
    assert statuses == [200] * sum(map(len, EXAMPLES.values()))
