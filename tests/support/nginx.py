"""Real nginx, with the configuration from deploy/."""

import re
import shutil
import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

from benchmarks.service import free_port, wait_until_ready
from tests.support.project import ROOT

MAIN_CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    include site.conf;
}
"""


@contextmanager
def nginx_before(replicas, folder):
    port = free_port()
    site = re.sub(  # What DNS does under Compose: one name, several addresses.
        r"server hallmatch:8000(.*)",
        "\n".join(rf"server 127.0.0.1:{replica.port}\1" for replica in replicas),
        (ROOT / "deploy" / "nginx.conf").read_text(),
    )
    (folder / "site.conf").write_text(site.replace("listen 8080", f"listen 127.0.0.1:{port}"))
    (folder / "nginx.conf").write_text(MAIN_CONFIGURATION)
    binary = shutil.which("nginx") or "/usr/sbin/nginx"
    with subprocess.Popen([binary, "-p", folder, "-c", "nginx.conf"]) as nginx:
        try:
            url = f"http://127.0.0.1:{port}"
            assert wait_until_ready(url, nginx)
            yield SimpleNamespace(url=url, port=port)
        finally:
            nginx.terminate()
