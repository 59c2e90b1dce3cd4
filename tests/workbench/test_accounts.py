import os
import socket
import subprocess
import sys

import pytest

from ecrules.workbench.accounts import owner_in_lsof, owner_in_proc
from tests.support import Client

NOBODY = 65534
# It gives up root only after its imports, as the interpreter may lie where nobody else can read.
AS_ANOTHER = """
import encodings.idna, http.client, os, sys
os.setuid(int(sys.argv[1]))
for method, path in (("GET", "/"), ("POST", "/api/workspace")):
    connection = http.client.HTTPConnection("127.0.0.1", int(sys.argv[2]))
    connection.request(method, path, "{}", {"X-Workbench": "1"})
    print(connection.getresponse().status)
"""
WITHOUT_OWNERS = """
from pathlib import Path
from ecrules.workbench import server
server.can_tell_owners = lambda host: False
server.serve_workspace(Path(), 0, False, lambda address: print(address, flush=True))
"""
linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@linux
def test_another_account_is_refused(workspace, serve):
    if os.geteuid():
        pytest.skip("only root can act as another account")
    place = Client(serve()).place
    assert not place.query
    for account, statuses in ((NOBODY, ["403", "403"]), (0, ["200", "200"])):
        command = [sys.executable, "-c", AS_ANOTHER, str(account), str(place.port)]
        assert subprocess.check_output(command, text=True).split() == statuses


@linux
def test_a_closed_socket_has_no_owner():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        with socket.create_connection(listener.getsockname()) as client:
            ends = client.getsockname(), listener.getsockname()
            assert owner_in_proc(*ends) == os.geteuid()
        assert owner_in_proc(*ends) is None


def test_lsof_tells_the_two_ends_apart():
    client, server = ("127.0.0.1", 50000), ("127.0.0.1", 8642)
    ours = "p10\nu501\nf7\nn127.0.0.1:8642->127.0.0.1:50000\n"
    assert owner_in_lsof(ours, client, server) is None
    assert owner_in_lsof(ours + "p11\nu502\nf9\nn127.0.0.1:50000->127.0.0.1:8642\n", client, server) == 502


def test_where_owners_cannot_be_told_the_address_has_a_secret(workspace):
    pytest.importorskip("uvicorn", reason="the workbench extra is not installed")
    with subprocess.Popen(
        [sys.executable, "-c", WITHOUT_OWNERS], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            client = Client(server.stdout.readline().strip())
            assert client.send("GET", "/")[0] == client.send("GET", "/?key=wrong")[0] == 403
            assert client.send("GET", f"/?{client.place.query}")[0] == 303
            cookie = client.headers["Set-Cookie"].partition(";")[0]
            assert client.send("POST", "/api/workspace", "{}", X_Workbench="1", Cookie=cookie)[0] == 200
        finally:
            server.terminate()
