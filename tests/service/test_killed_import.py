"""An import process that is killed from outside is not blamed on its file."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from test_import_child import confined_child, endless  # noqa: F401
from traffic import SMALL, tetrahedron


@pytest.mark.parametrize("ending, status, said", [(signal.SIGKILL, 500, "killed from outside"),
                                                  (signal.SIGABRT, 422, "probably damaged")])
def test_the_error_says_how_it_ended(start_daemon, endless, ending, status, said):  # noqa: F811
    daemon = start_daemon()
    with ThreadPoolExecutor() as pool:
        reply = pool.submit(daemon.render, endless)
        os.kill(confined_child(daemon), ending)
        assert said in reply.result().problem(status)["detail"]
    daemon.pixels(tetrahedron(), SMALL)
