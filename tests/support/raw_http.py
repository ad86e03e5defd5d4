"""HTTP by hand, for what a well-behaved client would never send."""

import http.client
import json
import socket
import time


def connect(service):
    return socket.create_connection((service.host, service.port), timeout=30)


def head(route="solve", **headers):
    lines = [f"{name.replace('_', '-')}: {value}\r\n" for name, value in headers.items()]
    return f"POST /v1/{route} HTTP/1.1\r\nHost: test\r\n{''.join(lines)}\r\n".encode()


def read_reply(connection):
    reply = http.client.HTTPResponse(connection)
    reply.begin()
    with reply:
        return reply.status, json.loads(reply.read())


def eventually(condition, seconds=30):
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "The condition never held."
        time.sleep(0.02)
    return value


def send(service, route, request, request_id="unnamed"):
    """Gives the connection, with the reply still to come."""
    body = json.dumps(request).encode()
    connection = connect(service)
    connection.sendall(head(route, Content_Length=len(body), X_Request_ID=request_id) + body)
    return connection


def logged(service, request_id, seconds=30):
    """The request's log line, once it is there."""

    def lines():
        return [line for line in service.log().splitlines() if f'"{request_id}"' in line]

    (line,) = eventually(lines, seconds)
    return json.loads(line)
