"""Go cells: GoNB's semantics, without its defects."""
import zipfile

import pytest

import harness


def test_declarations_are_remembered_and_replaced(kernel):
    kernel.text('import m "math"\nfunc f() int { return 1 }\nfunc two() (int, int) { return 1, 2 }\nvar a, b = two()\nconst (\nX = iota\nY\n)')
    assert kernel.text("func f() int { return 5 }\n%%\nfmt.Print(f(), a, b, Y, m.Sqrt(4))") == "5 1 2 1 2"
    kernel.text("var a = 9\nconst X = 7")
    assert "undefined: b" in kernel.error("%%\nfmt.Print(b)")
    assert kernel.text("%ls") == 'const     X\nfunc      f, two\nimport    m "math"\nvar       a\n'
    assert "redeclared" in kernel.error("type f int")
    assert kernel.text("%rm f\ntype f int\nfunc main() { fmt.Print(f(3)) }").endswith("3")
    assert kernel.text("%reset\n%ls") == "Nothing is declared.\n"


def test_initialisers_run_once_in_each_cell(kernel):
    kernel.text('func say(s string) int { fmt.Print(s); return 0 }\nfunc init_b() { say("b") }\nfunc init_a() { say("a") }\nfunc init() { say("i") }')
    cell = 'var _ = say("_")\nvar z = say("z")\nvar y = say("y")'
    assert [kernel.text(cell), kernel.text(cell), kernel.text("%%")] == ["_yziab"] * 3


def test_generics_raw_strings_and_imports(kernel):
    kernel.text("type A[T any] struct{}\ntype B[T any] struct{}\nfunc (A[T]) Name() string { return `a` }\nfunc (*B[T]) Name() string { return `b` }")
    kernel.text('package main\nimport . "strings"\nvar raw = `\n%ls\n!echo no\npackage p\n`')
    assert kernel.text("%%\nfmt.Print(A[int]{}.Name(), new(B[int]).Name(), ToUpper(raw))") == "ab\n%LS\n!ECHO NO\nPACKAGE P\n"
    assert kernel.text("%%\nfmt.Print(rand.IntN(1), len(template.HTML(`ab`)))") == "0 2"
    assert "Removed" in kernel.text("%rm B~Name")


def test_arguments_and_flags(kernel):
    kernel.text('var name = flag.String("name", "", "")\nvar built = "no"\nfunc hello() { fmt.Print(*name, flag.Args()) }')
    assert kernel.text('%% -name Žofie "a b"\nhello()') == "Žofie[a b]"
    assert kernel.text("%exec hello -name x") == "x[]"
    assert kernel.text("%args y\nfunc main() { fmt.Print(os.Args[1:]) }") == "[y]"
    assert kernel.text('%goflags "-ldflags=-X main.built=yes"\n%%\nfmt.Print(built)').endswith("yes")


def test_bare_statements_and_final_expressions(kernel):
    assert kernel.text("func sq(x int) int { return x * x }\nunused := 1\nfor i := 0; i < 2; i++ { fmt.Print(i) }\nsq(3)") == "019"
    assert kernel.text('fmt.Println("only this")') == "only this\n"
    assert kernel.text("func() { fmt.Print(1) }()") == "1"
    assert "<img" in kernel.run('pplib.Analyze(pplib.Must(pplib.Load("broadcast")))').html
    assert "no protocol nope" in kernel.error('pplib.Load("nope")')
    assert "was a local of Cell[1]" in kernel.error("unused + 1")


WITH_A_WAITING_PAINTER = """%%
waits := func() bool { _, err := os.Stat(os.Getenv("PPNB_WAITING_PAINTER")); return err == nil }
for !waits() { time.Sleep(1e7) }
"""


def test_a_painter_waits_for_the_program_and_ends_with_it(tmp_path):
    with harness.Kernel(tmp_path, {"GOMAXPROCS": "2"}) as kernel:
        used = kernel.run(WITH_A_WAITING_PAINTER + 'pplib.Show(pplib.Load("broadcast"))\nfmt.Print("waits: ", waits())')
        assert "<img" in used.html and used.text.endswith("waits: false")

        # With nobody at the socket, the program starts a painter of its own.
        alone = kernel.run(WITH_A_WAITING_PAINTER + 'os.Remove(os.Getenv("PPNB_WAITING_PAINTER"))\npplib.Show(pplib.Load("broadcast"))')
        assert "<img" in alone.html

        kernel.error("%%\npplib.Missing()")
        assert len(kernel.process.children()) == 1  # the kernel's own painter


def test_errors_and_panics_name_cell_and_line(kernel):
    kernel.text("%ls\nfunc boom() {\n\tpanic(`bang`)\n}")
    failed = kernel.error("func boom() {}\nfunc kept() {}\n%%\n\nmissing()")
    assert "Cell[2]: Line 5: undefined: missing" in failed
    trace = kernel.error("func stays() {}\n%%\nboom()")
    assert "panic: bang" in trace and "Cell[1]: Line 3" in trace and "Cell[3]: Line 3" in trace
    assert kernel.text("%ls") == "func      boom, stays\n"
    assert "Cell[5]: Line 2" in kernel.error("x := 1\nif x { ")
    assert "Cell[6]: Line 2" in kernel.error("x := 1\nx + missing")


def test_third_party_modules(tmp_path):
    versions = tmp_path / "proxy" / "example.com" / "go-greet" / "@v"
    versions.mkdir(parents=True)
    (versions / "list").write_text("v1.0.0\n")
    (versions / "v1.0.0.info").write_text('{"Version": "v1.0.0"}')
    (versions / "v1.0.0.mod").write_text("module example.com/go-greet\n")
    with zipfile.ZipFile(versions / "v1.0.0.zip", "w") as archive:
        archive.writestr("example.com/go-greet@v1.0.0/greet.go", 'package hello\nconst Word = "hi"\n')
    env = {"GOPROXY": (tmp_path / "proxy").as_uri(), "GOSUMDB": "off", "GOMODCACHE": str(tmp_path / "cache"), "GOFLAGS": "-modcacherw"}
    with harness.Kernel(tmp_path, env) as kernel:
        cell = 'import "example.com/go-greet"\n%%\nfmt.Print(hello.Word)'
        kernel.error("%noautoget\n" + cell)
        kernel.error("%autoget\n" + cell + "\nmissing()")
        assert "greet" not in kernel.text("!*cat go.mod")
        assert kernel.text(cell) == "hi"
        assert kernel.text("%rm example.com/go-greet\n%%\nfmt.Print(hello.Word)").endswith("hi")


def test_output_is_live_and_in_order_with_displays(kernel, tmp_path):
    assert kernel.text("%%\nfor i := range 40 { fmt.Print(i, `,`); pplib.Show(`x`) }") == "".join(f"{i},x" for i in range(40))
    running = kernel.client.execute('%%\nfmt.Print("waiting")\nfor _, err := os.Stat("go"); err != nil; _, err = os.Stat("go") { time.Sleep(1e7) }')
    kernel.wait_for(running, "waiting")
    (tmp_path / "go").touch()
    assert kernel.finish(running).ok


def test_floods_are_cut(kernel):
    lines = kernel.run('%%\nfor i := range 300_000 { fmt.Println("line", i) }')
    assert len(lines.text) < 2_000_000 and "left out" in lines.text and lines.text.endswith("line 299999\n")
    displays = kernel.run("%%\nfor i := range 1500 { pplib.Show(i) }")
    assert len(displays.outputs) < 1100 and "displays were left out" in displays.text


@pytest.mark.parametrize("cell", [
    '%%\nsignal.Ignore(os.Interrupt)\nc := exec.Command("sleep", "900")\nc.Stdout = os.Stdout\nc.Start()\nfmt.Print("started")\ntime.Sleep(time.Hour)',
    '!sleep 900 & echo started; wait\n%%\nos.Create("ran")',
    "!printf '#!/bin/sh\\nexec sleep 900' > slow; chmod +x slow\n%goflags -toolexec=$PWD/slow\n%%\n",
])
def test_interrupt_stops_children(kernel, tmp_path, cell):
    running = kernel.client.execute(cell.replace("$PWD", str(tmp_path)))
    kernel.wait_for(running, "started" if "started" in cell else "Building")
    children = [p for p in kernel.process.children(recursive=True) if p.name() != "ppnb-paint"]
    kernel.manager.interrupt_kernel()
    assert kernel.finish(running).reply["ename"] == "Interrupted"
    assert children and harness.survivors(children) == [] and not (tmp_path / "ran").exists()
