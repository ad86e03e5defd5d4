import subprocess

from tests.support.project import tool

# Not its checks that valid input is accepted: JSON Schema cannot say what a consistent graph is.
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]


def test_generated_requests_get_no_5xx_and_no_reply_outside_the_specification(service, tmp_path):
    options = [
        "--url",
        service.url,
        "--checks",
        ",".join(CHECKS),
        "--max-examples",
        "100",
        "--seed",
        "1",
    ]
    command = [tool("schemathesis"), "run", f"{service.url}/openapi.yaml", *options]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=1200)
    assert run.returncode == 0, run.stdout + run.stderr
    assert service.log().count('"route":"/v1/solve","status":200') > 20
    assert '"status":5' not in service.log()
