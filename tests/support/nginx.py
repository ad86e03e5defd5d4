"""Real nginx, with the configuration from deploy/."""

import shutil
import socketserver
import struct
import subprocess
import threading
from contextlib import contextmanager
from ipaddress import IPv4Address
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


def replica_addresses(count):
    """Settings for services that share a port, as under Compose, on different loopback hosts."""
    port = free_port()
    return [{"host": f"127.0.0.{2 + number}", "port": port} for number in range(count)]


@contextmanager
def name_server(hosts):
    """Answers every DNS query with the addresses that the list `hosts` then holds."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            query, connection = self.request
            records = [
                struct.pack("!HHHIH4s", 0xC00C, 1, 1, 600, 4, IPv4Address(host).packed)
                for host in hosts
            ]
            header = query[:2] + struct.pack("!5H", 0x8180, 1, len(records), 0, 0)
            connection.sendto(header + query[12:] + b"".join(records), self.client_address)

    with socketserver.UDPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()


@contextmanager
def nginx_before(replicas, folder):
    """Its `hosts` are what DNS says of the replicas, and may be changed."""
    port, hosts = free_port(), [replica.host for replica in replicas]
    with name_server(hosts) as dns_port:
        site = (ROOT / "deploy" / "nginx.conf").read_text()
        for stated, local in [
            ("listen 8080", f"listen 127.0.0.1:{port}"),
            ("resolver 127.0.0.11", f"resolver 127.0.0.1:{dns_port}"),
            ("hallmatch:8000", f"hallmatch:{replicas[0].port}"),
        ]:
            assert stated in site
            site = site.replace(stated, local)
        (folder / "site.conf").write_text(site)
        (folder / "nginx.conf").write_text(MAIN_CONFIGURATION)
        binary = shutil.which("nginx") or "/usr/sbin/nginx"
        with subprocess.Popen([binary, "-p", folder, "-c", "nginx.conf"]) as nginx:
            try:
                url = f"http://127.0.0.1:{port}"
                assert wait_until_ready(url, nginx)
                yield SimpleNamespace(url=url, host="127.0.0.1", port=port, hosts=hosts)
            finally:
                nginx.terminate()
