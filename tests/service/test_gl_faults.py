"""A failure of the graphics driver costs one job."""

import subprocess
from pathlib import Path

from traffic import CUBE

GL_OUT_OF_MEMORY, GL_CONTEXT_LOST = 0x0505, 0x0507


def test_the_job_fails_and_the_worker_gets_a_new_context(start_daemon, tmp_path):
    shim, fault, contexts = tmp_path / "shim.so", tmp_path / "fault", tmp_path / "contexts"
    subprocess.run(["cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", shim,
                    Path(__file__).with_name("gl_faults.c")], check=True)
    daemon = start_daemon(env={"LD_PRELOAD": shim, "GL_FAULT": fault, "GL_CONTEXTS": contexts})
    expected = daemon.render(CUBE).expect(200).body
    for code in [GL_OUT_OF_MEMORY, GL_CONTEXT_LOST]:
        made = len(contexts.read_text())
        fault.write_text(str(code))
        assert daemon.render(CUBE).problem(500)["code"] == "gl_failed"
        daemon.get("/ready").expect(200)
        assert daemon.render(CUBE).body == expected
        assert len(contexts.read_text()) == made + 1
