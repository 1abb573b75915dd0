"""Prints the table of docs/speed.md."""
import os
import re
import shlex
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator

import nbformat
import zmq
from jupyter_client.manager import KernelManager

import harness
import oversized

Row = tuple[str, str, str]

# Seconds that the paper's Python prototype takes on a two-core Xeon.
PROTOTYPE = {"flock(20)": 12, "tower(10)": 58, "logflock(255)": 50, "remainder(7)": 62, "avc(3,2)": 73, "threshold(-2,-1,1,2,0)": 87}
UPPER_TARGETS = {"flock(500)": "3 s", "tower(1000)": "3 s", "averaging(50)": "2 s"}
UPPER_NAMES = {"table": "the 55 rows together", "random": "600 random protocols together", "averaging(50)": "averaging on 0…50"}
LARGE = ["flock(200)", "tower(300)", "logflock(1099511627775)", "remainder(100)", "avc(31,2)", "threshold(-1,1,5)"]
VERIFIED = ["broadcast", "majority5", "majority4", "majority4-no-tie", "flock(20)", "tower(15)", "logflock(4095)", "remainder(10)",
            "threshold(-2,-1,1,2,2)", "avc(5,2)"]
# Each command at a usual size and at ten times that, with how its job grows.
SCALED = [
    ("analyze flock({})", 20, "90 times the rules"),
    ("show flock({})", 50, "95 times the rules"),
    ("export flock({}) --to out.html", 20, "90 times the rules"),
    ("check broadcast --up-to {}", 100, "100 times the configurations"),
    ("exact leader-election --n {}", 100_000, "10 times the configurations"),
    ("holds broadcast --start t=1,f={} <>Stable", 100_000, "10 times the configurations"),
    ("verify remainder({})", 3, "40 times the rules"),
    ("simulate majority5 --start A=51,B=49 --runs {}", 2000, "10 times the runs"),
    ("growth majority5 --up-to {}", 3300, "15 times the steps"),
]


def seconds(value: float) -> str:
    return f"{value * 1000:.2g} ms" if value < 0.01 else f"{value:.2g} s"


def process(command: list[str], folder: Path, one_core: bool = False, exit_status: int = 0) -> tuple[float, float, str]:
    """Wall time, peak memory in MB, and output."""
    env = {**os.environ, "GOMAXPROCS": "1"} if one_core else None
    start = time.perf_counter()
    errors = subprocess.STDOUT if exit_status else None
    child = subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=errors, text=True)
    assert child.stdout
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    assert os.waitstatus_to_exitcode(status) == exit_status, (command, output)
    return time.perf_counter() - start, usage.ru_maxrss / 1024, output


def median_run(args: list[str], folder: Path, exit_status: int = 0) -> tuple[float, float, str]:
    """Of three runs of ppnb, the one of middle length."""
    command = [str(folder / "bin" / "ppnb"), *args]
    return sorted(process(command, folder, exit_status=exit_status) for _ in range(3))[1]


def library(folder: Path) -> Iterator[Row]:
    subprocess.run(["go", "test", "-c", "-o", folder / "bench", "./pplib"], cwd=harness.SOURCE, check=True)
    os.environ["PPNB_TEST_BINARY"] = str(folder / "bin" / "ppnb")

    def rows(name: str, times: int, one_core: bool = False) -> tuple[dict[str, float], float]:
        _, memory, output = process([str(folder / "bench"), "-test.run=^$", f"-test.bench={name}", f"-test.benchtime={times}x"], folder, one_core)
        found = re.findall(r"^Benchmark\w+/(\S+?)(?:-\d+)?\s+\d+\s+([\d.]+) ns/op", output, re.M)
        return {row.replace("_", ""): float(ns) / 1e9 for row, ns in found}, memory

    published, _ = rows("Published", 5)
    yield f"`--as-published`, the {len(published)} finished rows together", seconds(sum(published.values())), "2 s"
    for name, baseline in PROTOTYPE.items():
        yield f"… `{name}`", f"{seconds(published[name])}, {baseline / published[name]:,.0f} times the prototype's speed", "1,000 times"
    timeouts, memory = rows("Timeouts", 1)
    yield f"… the slowest of the {len(timeouts)} time-outs, to its end or budget", f"{seconds(max(timeouts.values()))}, {memory:.0f} MB", "30 s, 2 GB"
    default, _ = rows("Default", 5)
    yield f"Both bounds, all {len(default)} rows together", seconds(sum(default.values())), "4 s"
    yield "… the slowest row", seconds(max(default.values())), "0.5 s"
    simulations, memory = rows("Simulate", 2, one_core=True)
    for (name, wall), target in zip(simulations.items(), ["0.3 s", "0.1 s", "30 s"]):
        yield f"`Simulate` `{name.replace(':', '` from `')}` to silence, one core", seconds(wall), target
    yield "… the most memory of the three", f"{memory:.0f} MB", "level"


def upper_bounds(folder: Path) -> Iterator[Row]:
    subprocess.run(["go", "test", "-c", "-o", folder / "upper", "./pplib/internal/proof/analysis"], cwd=harness.SOURCE, check=True)
    _, _, output = process([str(folder / "upper"), "-test.run=^$", "-test.bench=UpperBound", "-test.benchtime=1x"], folder)
    for name, ns in re.findall(r"^Benchmark\w+/(\S+?)(?:-\d+)?\s+\d+\s+([\d.]+) ns/op", output, re.M):
        yield f"The upper bound alone: {UPPER_NAMES.get(name, name)}", seconds(float(ns) / 1e9), UPPER_TARGETS.get(name, "")


def shell(folder: Path) -> Iterator[Row]:
    def run(line: str) -> tuple[float, str]:
        wall, memory, _ = median_run(shlex.split(line), folder)
        return wall, f"{seconds(wall)}, {memory:.0f} MB"

    yield "`ppnb version`: starting the program", run("version")[1], "15 ms"
    for name in LARGE:
        yield f"`analyze {name}`", run(f"analyze {name}")[1], "10 s, 1 GB"
    yield "`exact majority5 --start A=151,B=149`", run("exact majority5 --start A=151,B=149")[1], "5 s, 1 GB"
    yield f"`verify`, the slowest of {len(VERIFIED)} protocols", max(run(f"verify {name}") for name in VERIFIED)[1], "5 s"
    for name in ["flock(150)", "remainder(100)", "avc(31,2)"]:
        yield f"`verify {name}`", run(f"verify {name}")[1], "10 s"
    billion = "simulate approximate-majority --start A=51e7,B=49e7"
    yield f"`{billion}`", run(billion)[1], "0.3 s"
    for line, size, job in SCALED:
        yield f"`{line.format('N')}`, N = {size:,} and {10 * size:,}", " → ".join(run(line.format(n))[1] for n in (size, 10 * size)), job


def refusals(folder: Path) -> Iterator[Row]:
    times = []
    for name, file in oversized.FILES.items():
        file.write(folder / "oversized")
        wall, memory, output = median_run([*file.command.split(), "oversized"], folder, exit_status=3)
        assert file.limit in output, (name, output)
        times.append((wall, memory, name))

    wall, memory, name = max(times)
    yield f"Refusing a 60 MB file past a limit, the slowest of {len(times)}: {name}", f"{seconds(wall)}, {memory:.0f} MB", "1 s"


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def time_to_first_reply(folder: Path) -> float:
    """Jupyter's client would add its own waits between attempts to connect, so this one retries at once."""
    manager = KernelManager(kernel_name="ppnb", connection_file=str(folder / "ready.json"))
    start = time.perf_counter()
    manager.start_kernel()
    with zmq.Context() as context, context.socket(zmq.DEALER) as socket:
        socket.reconnect_ivl = 2
        socket.connect(f"tcp://127.0.0.1:{manager.shell_port}")
        manager.session.send(socket, "kernel_info_request", {})
        socket.recv_multipart()
        elapsed = time.perf_counter() - start
    manager.shutdown_kernel()
    return elapsed


def kernel(folder: Path) -> Iterator[Row]:
    first_cell = next(c.source for c in nbformat.read(harness.SOURCE / "notebooks" / "tour.ipynb", 4).cells if c.cell_type == "code")
    ready, first, final = [], [], []
    for _ in range(5):
        ready.append(time_to_first_reply(folder))
        with harness.Kernel(folder) as k:
            start, request = time.perf_counter(), k.client.execute(first_cell)
            k.wait_for(request, "text/html")
            first.append(time.perf_counter() - start)
            k.finish(request)
            final.append(time.perf_counter() - start)
    yield "Kernel, from launch to its first reply", seconds(statistics.median(ready)), "0.3 s"
    yield "The tour's first cell, to its first card, graphs included", seconds(statistics.median(first)), "0.1 s"
    yield "… to its final card", seconds(statistics.median(final)), "0.5 s"
    with harness.Kernel(folder) as k:
        for name, cell, target in [
            ("An edited hello-world cell", '%%\nfmt.Println("hello", N)', "0.4 s"),
            ("An edited cell that shows an analysis", '%%\n_ = N\npplib.Show(pplib.Analyze(pplib.Must(pplib.Load("majority5"))))', "0.7 s"),
        ]:
            yield name, seconds(statistics.median(timed(lambda: k.text(cell.replace("N", str(time.time_ns())))) for _ in range(9))), target
        yield "A card for a tree of 12,294 stages", seconds(timed(lambda: k.text("%analyze tower(13) --method paper"))), "1 s"
        waits = []
        for cell in ["%exact majority5 --start A=181,B=179", "%analyze avc(7,3) --method paper", "%analyze flock(600)", "%check flock(9) --up-to 40", "%%\nfor {}"]:
            for delay in (0.5, 1.5, 2.5):
                running = k.client.execute(cell)
                time.sleep(delay)
                waits.append(timed(lambda: (k.manager.interrupt_kernel(), k.finish(running))))
        yield f"An interrupt, the slowest of {len(waits)}", seconds(max(waits)), "1 s"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        harness.install(Path(name))
        print("| Work | Measured | Target |\n|---|---|---|")
        for part in (library, upper_bounds, shell, refusals, kernel):
            for row in part(Path(name)):
                print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main()
