"""Files of 60 MB that are past a limit, for the benchmarks."""
from pathlib import Path
from typing import NamedTuple

SIZE = 60_000_000


class File(NamedTuple):
    limit: str  # a part of the message that refuses it
    head: str
    item: str  # is repeated, with the numbers below `period` in turn for each N
    tail: str = ""
    period: int = 1000
    encoding: str = "utf-8"
    command: str = "show"

    def write(self, path: Path) -> None:
        block = "".join(self.item.replace("N", str(n)) for n in range(self.period))
        with path.open("w", encoding=self.encoding, newline="") as file:
            file.write(self.head)
            for _ in range(SIZE // len(block.encode(self.encoding))):
                file.write(block)
            file.write(self.tail)


INPUT = "input: q0\n"
MANY_INPUTS = "input: " + " ".join(f"q{n}" for n in range(2000)) + "\n"
FAMILY = "var: i\ninput: 1\n"
LEGAL_RULE = "stateN stateN -> stateN state0\n"  # so long that there are not too many
JSON = '{"initialStates": ["a"], "trueStates": ["a"], '
TRANSITION = '{"pre": ["a", "a"], "post": ["a", "b"]}'
STATES = ", ".join(map(str, range(5000)))
CERTIFICATE = '{"format": "ppnb-certificate", "version": 2, "stages": ['

FILES = {
    "rules": File("rules", INPUT, "qN qN -> qN q0\n"),
    "rules from Windows": File("rules", INPUT, "qN qN → qN q0\r\n"),
    "rules in UTF-16": File("rules", INPUT, "a b -> c qN\r\n", encoding="utf-16"),
    "rules in Windows-1252": File("rules", INPUT, "éN qN -> qN q0\r\n", encoding="cp1252"),
    "rules with quoted names": File("rules", INPUT, '"qN" "qN" -> "qN" "q0"\n'),
    "reactions": File("rules", INPUT, "qN + qN ->{2} qN + q0\n"),
    "reactions in both directions": File("rules", INPUT, "stateN + stateN <=> stateN + q0\n"),
    "reactions of one agent": File("rules", MANY_INPUTS, "qN -> q0 with rate 0.000000000025\n", period=2000),
    "states that are tuples": File("states", INPUT, "(L,N) (F,1) -> (F,2) (F,1) @ 0.0001\n", period=5000),
    "states at the end": File("states", INPUT, LEGAL_RULE, f"true: {STATES}"),
    "input symbols": File("input symbols", "input:", " xN=q0", period=5000),
    "leaders at the end": File("leaders", INPUT, LEGAL_RULE, "leaders: q0=2000000"),
    "a long predicate": File("longer", INPUT + "true:\npredicate: ", "q0 + ", "1 > 0"),
    "a deep predicate": File("nested", INPUT + "true:\npredicate: " + "(" * 300 + "\n", LEGAL_RULE),
    "a family's lines": File("lines", FAMILY, "qN, qN -> qN, q0\n"),
    "a family's rules": File("written rules", FAMILY, "i, i -> N, i" + " + 1" * 200 + "\n"),
    "transitions in JSON": File("rules", JSON + '"states": ["a", 1], "transitions": [', '{"pre":[1,1],"post":[1,1]},', TRANSITION + "]}"),
    "states in JSON": File("states", JSON + '"transitions": [', TRANSITION + ",", TRANSITION + f'], "states": [{STATES}]}}'),
    "arcs in Peregrine's text": File("rules", "population protocol x { states {a b} arcs {\n", "{a, a} -> tN -> {a, b}\n", "}}"),
    "a certificate's values": File("values", CERTIFICATE, '{"children": [1, 2, 3, 4, 5, 6, 7, 8, N]},', "{}]}", command="certify majority5"),
}
