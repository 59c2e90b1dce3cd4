import subprocess
import sys

import pytest

pytest.importorskip("nicegui", reason="the workbench extra is not installed")


@pytest.fixture
def serve():
    """Starts a server on a free port, and gives its address."""
    servers = []

    def start(folder="."):
        command = [sys.executable, "-m", "ecrules", "serve", str(folder), "--port", "0", "--no-browser"]
        servers.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        return next(word for word in servers[-1].stdout.readline().split() if word.startswith("http"))

    yield start
    for server in servers:
        server.terminate()
        assert "Traceback" not in server.communicate()[1]
