"""The kernel under abuse."""
import json
import random
import resource
import subprocess
import time

import psutil
import pytest

import harness

EPIDEMIC = "%%protocol epidemic\ninput: I S\ntrue: I\npredicate: I > 0\nI S -> I I"


def test_a_thousand_mixed_cells(tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    chance = random.Random(1)
    quick = [EPIDEMIC, "%analyze majority5", "%stage broadcast S0", "%exact majority5 --start A=3,B=2", "%check flock(3)", "%show nothing",
             "%%protocol bad\nA ->", "!echo hi", "%simulate epidemic --start I=1,S=20", "%ls", "func broken( {"]
    slow = ["%simulate majority4 --start A=51,B=50 --max-steps 1e15", "%exact majority5 --n 900", "%analyze avc(7, 3) --method paper --max-stages 2e7",
            "!sleep 900", "%%\nfor {}", "%growth majority5 --up-to 1e9", "%analyze flock(500)"]
    memory = []
    with harness.Kernel(tmp_path, {"TMPDIR": str(scratch)}) as kernel:
        kernel.text(EPIDEMIC)
        for i in range(1000):
            if i % 25 == 0:
                running = kernel.client.execute(chance.choice(slow))
                kernel.next_output(running)
                time.sleep(chance.random() / 5)
                kernel.manager.interrupt_kernel()
                assert kernel.finish(running).reply["ename"] == "Interrupted"
            elif i % 50 == 1:
                assert kernel.text(f"func f{i % 3}() {{}}\nfmt.Print({i})") == str(i)
            elif i % 50 == 2:
                assert "Proved" in kernel.text("%verify epidemic")
            else:
                assert "internal error" not in kernel.run(chance.choice(quick)).text
            memory.append(kernel.process.memory_info().rss)
        assert min(memory[-200:]) < min(memory[100:300]) + 100e6
        assert kernel.process.num_fds() < 50 and len(kernel.process.children(recursive=True)) <= 1
        kernel.text("!sleep 900 &\n%analyze epidemic")
        ours = [p for p in psutil.process_iter(["environ"]) if (p.info["environ"] or {}).get("TMPDIR") == str(scratch)]
    assert len(ours) >= 3 and harness.survivors(ours) == [] and list(scratch.iterdir()) == []


def test_killed_painter(kernel):
    kernel.text(EPIDEMIC)
    (painter,) = kernel.process.children()
    painter.kill()
    assert "<img" in kernel.run("%analyze").html


def test_killed_z3(kernel, tmp_path):
    (tmp_path / "z3").write_text("#!/bin/sh\nexec sleep 900\n")
    (tmp_path / "z3").chmod(0o755)
    kernel.text(f"%env PPNB_Z3 {tmp_path}/z3")
    running = kernel.client.execute("%verify majority5")
    while not (solvers := [p for p in kernel.process.children() if p.name() == "sleep"]):
        time.sleep(0.05)
    solvers[0].kill()
    assert "z3 ended" in kernel.finish(running).text
    assert "Proved" in kernel.text("%env PPNB_Z3 z3\n%verify majority5")


def test_no_room_for_temporary_files(kernel, tmp_path):
    # A limit on file size fails writes as a full disk does, and needs no right to mount one.
    kernel.text(EPIDEMIC)
    limits = kernel.process.rlimit(resource.RLIMIT_FSIZE)
    kernel.process.rlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    (tmp_path / "old.pp").write_text("old")
    kernel.error("fmt.Print(1)")
    assert "cannot write" in kernel.error("%export --to old.pp") and (tmp_path / "old.pp").read_text() == "old"
    assert "<img" in kernel.run("%analyze").html
    kernel.process.rlimit(resource.RLIMIT_FSIZE, limits)
    assert kernel.text("fmt.Print(1)") == "1"
    kernel.text("!rm -rf $GONB_TMP_DIR")
    assert kernel.text("fmt.Print(2)") == "2"


def test_no_temporary_folder_and_no_cache(tmp_path):
    with harness.Kernel(tmp_path, {"TMPDIR": "/dev/null", "XDG_CACHE_HOME": "/dev/null"}) as kernel:
        assert "<img" in kernel.run(EPIDEMIC).html
        assert "temporary folder" in kernel.error("fmt.Print(1)")


def test_the_next_kernel_clears_up_after_a_killed_one(tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    with harness.Kernel(tmp_path, {"TMPDIR": str(scratch)}) as kernel:
        kernel.wait_for(kernel.client.execute('fmt.Print("started")\ntime.Sleep(time.Hour)'), "started")
        children = kernel.process.children()
        kernel.process.kill()
        assert harness.survivors(children) == []
    with harness.Kernel(tmp_path, {"TMPDIR": str(scratch)}) as kernel:
        kernel.text("!true")
    assert list(scratch.iterdir()) == []


OVERSIZED = {
    "family": (["analyze", "flock(10000000)"], ""),
    "formula": (["holds", "broadcast", "--start", "t=2", "(" * 100_000], ""),
    "agents": (["simulate", "broadcast", "--start", "t=1e300"], ""),
    "runs": (["simulate", "broadcast", "--start", "t=2", "--runs", "1e12"], ""),
    "predicate": (["show", "big"], "input: A\ntrue:\npredicate: " + "(" * 100_000),
    "states": (["show", "big"], "".join(f"q{i} A -> A A\n" for i in range(100_000))),
    "rules": (["show", "big"], "input: A\n" + "A A -> A A\n" * 2_000_001),
    "json": (["show", "big"], json.dumps({"states": list(range(1_000_000)), "initialStates": [0], "transitions": []})),
    "endless file": (["show", "/dev/zero"], ""),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_input_past_a_limit_is_refused_under_a_memory_cap(prefix, tmp_path, name):
    args, text = OVERSIZED[name]
    (tmp_path / "big").write_text(text)
    done = subprocess.run([prefix / "bin" / "ppnb", *args], cwd=tmp_path, capture_output=True, text=True,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30)))
    assert done.returncode == 3 and "limit" in done.stderr, done.stderr[:500]
