"""Two replicas behind real nginx, with the configuration from deploy/."""

import os
import re
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from benchmarks import families
from benchmarks.service import Service, free_port, wait_until_ready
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


@pytest.fixture
def cluster(tmp_path):
    with Service(workers=2) as first, Service(workers=2) as second:
        port = free_port()
        site = re.sub(  # What DNS does under Compose: one name, two addresses.
            r"server hallmatch:8000(.*)",
            rf"server 127.0.0.1:{first.port}\1\nserver 127.0.0.1:{second.port}\1",
            (ROOT / "deploy" / "nginx.conf").read_text(),
        )
        (tmp_path / "site.conf").write_text(site.replace("listen 8080", f"listen 127.0.0.1:{port}"))
        (tmp_path / "nginx.conf").write_text(MAIN_CONFIGURATION)
        binary = shutil.which("nginx") or "/usr/sbin/nginx"
        with subprocess.Popen([binary, "-p", tmp_path, "-c", "nginx.conf"]) as nginx:
            try:
                url = f"http://127.0.0.1:{port}"
                assert wait_until_ready(url, nginx)
                yield url, first, second
            finally:
                nginx.terminate()


def test_stopping_a_replica_and_killing_workers_loses_no_request(cluster):
    url, first, second = cluster
    bodies = [families.unweighted(name, 300).body() for name in families.UNWEIGHTED]
    expected = [(200, first.post("solve", body).content) for body in bodies]
    end = time.monotonic() + 12

    def load():
        count = 0
        with requests.Session() as session:
            while time.monotonic() < end and count < 20_000:
                reply = session.post(f"{url}/v1/solve", bodies[count % len(bodies)], timeout=30)
                assert (reply.status_code, reply.content) == expected[count % len(bodies)]
                count += 1
        return count

    with ThreadPoolExecutor(8) as pool:
        clients = [pool.submit(load) for _ in range(8)]
        time.sleep(2)
        first.process.terminate()
        assert first.process.wait(30) == 0
        for worker in second.workers():
            time.sleep(1.5)
            os.kill(worker, signal.SIGKILL)
        assert time.monotonic() < end - 1, "The load ended before the faults did."
    assert sum(client.result() for client in clients) > 500
    assert min(replica.log().count('"route":"/v1/solve"') for replica in (first, second)) > 50


def test_nginx_refuses_an_oversized_body_in_our_format(cluster):
    reply = requests.post(f"{cluster[0]}/v1/solve", bytes((128 << 20) + 1), timeout=60)
    assert (reply.status_code, reply.json()["code"]) == (413, "too_large")
    assert reply.headers["Content-Type"] == "application/problem+json"
