import os
import subprocess
import sys
from pathlib import Path

CALLER = """
from reliefcore.compiled import kernel, when_compiling
from toy.callee import number
@kernel
def twice():
    return 2 * number()
def main():
    with when_compiling(lambda: print("compiling", end=" ")):
        print(twice())
"""
CALLEE = "from reliefcore.compiled import hot\n@hot\ndef number():\n    return {}\n"


def test_a_kernel_is_compiled_once_and_again_when_one_that_it_calls_changes(tmp_path):
    def output():
        paths = os.pathsep.join([str(tmp_path), str(Path(__file__).parents[2])])
        env = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", "from toy.caller import main; main()"]
        return subprocess.check_output(command, env=env, text=True).strip()

    (tmp_path / "toy").mkdir()
    (tmp_path / "toy/caller.py").write_text(CALLER)
    (tmp_path / "toy/callee.py").write_text(CALLEE.format(1))
    assert [output(), output()] == ["compiling 2", "2"]
    (tmp_path / "toy/callee.py").write_text(CALLEE.format(5))
    assert output() == "compiling 10"
    assert sorted(path.name for path in (tmp_path / "toy").iterdir()) == ["callee.py", "caller.py"]
