import os
import select
import sys
import threading

import pytest

from flows.machine.children import Child
from tests.processes import PATIENCE_SECONDS

# libc's sleep through PyDLL keeps the GIL, so no Python thread of the child can run.
PARENT = """
import os, pathlib, sys
from flows.machine.children import Child
job = "import ctypes, os; os.write(os.open(%r, os.O_WRONLY), b'.'); ctypes.PyDLL(None).sleep(60)"
Child(pathlib.Path(os.devnull), {}).submit(exec, job % sys.argv[1]).result()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a child ends when it next runs Python")
def test_a_child_inside_native_code_dies_with_its_killed_parent(tmp_path, start):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as pipe:
        parent = start(sys.executable, "-c", PARENT, tmp_path / "pipe")
        assert select.select([pipe], [], [], PATIENCE_SECONDS)[0]
        assert pipe.read(1) == b"."
        parent.kill()
        # The pipe closes when the child dies, which it otherwise would after a minute.
        assert select.select([pipe], [], [], 30)[0]
        assert pipe.read(1) == b""


def test_a_child_outlives_the_thread_that_started_it(tmp_path):
    child, first = Child(tmp_path / "log", {}), []
    thread = threading.Thread(target=lambda: first.append(child.submit(os.getpid).result(PATIENCE_SECONDS)))
    thread.start()
    thread.join(PATIENCE_SECONDS)
    try:
        assert [child.submit(os.getpid).result(PATIENCE_SECONDS)] == first
    finally:
        child.stop()
