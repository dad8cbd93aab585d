"""Print the CPU time and peak memory of the readers, at two sizes, as a Markdown table.

Each file is read in a fresh process. Imports are neither timed nor counted as memory.
Name cases on the command line to run only those.
"""

import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

SIZES = (10**5, 10**6)
CASES = [
    "SNAP, by networkx alone",
    "SNAP",
    "Gephi CSV",
    "t i j, gzipped",
    "Pajek",
    "GraphML",
    "GML",
    "Adoption CSV",
]

MEASURE = """
import re, sys, time, warnings
import benes_lib as bl
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
import networkx as nx
reader = getattr(bl, sys.argv[1], None) or (lambda path: nx.read_edgelist(path, nodetype=int))
warnings.simplefilter("ignore")
memory, start = peak(), time.process_time()
result = reader(sys.argv[2])
seconds, memory = time.process_time() - start, peak() - memory
if isinstance(result, nx.Graph):
    print(seconds, memory, result.number_of_edges())
else:
    print(seconds, memory, len(result.t))
"""


def lines(template, rows):
    return "".join(template.format(*row) + "\n" for row in rows)


def network(case, size):
    """Return a file of random links, of mean degree 10."""
    n = size // 5
    links = np.random.default_rng(1).integers(1, n + 1, (size, 2)).tolist()
    nodes = [(i + 1,) for i in range(n)]
    match case:
        case "SNAP" | "SNAP, by networkx alone":
            return "# FromNodeId\tToNodeId\n" + lines("{}\t{}", links)
        case "Gephi CSV":
            return "Source,Target,Weight\n" + lines("user{},user{},1.5", links)
        case "t i j, gzipped":
            return lines("{} {} {}", ((20 * (k // 5), *link) for k, link in enumerate(links)))
        case "Pajek":
            return f"*Vertices {n}\n*Edges\n" + lines("{} {}", links)
        case "GraphML":
            body = lines('<node id="{}"/>', nodes) + lines('<edge source="{}" target="{}"/>', links)
            return f"<graphml><graph>\n{body}</graph></graphml>"
        case "GML":
            body = lines("node [ id {} ]", nodes) + lines("edge [ source {} target {} ]", links)
            return f"graph [\n{body}]"


def measure(case, size, path):
    if case == "Adoption CSV":
        reader = "read_adoption"
        text = "t,fraction\n" + lines("{},{:.6f}", ((t, t / size) for t in range(size)))
    else:
        reader = "networkx" if "networkx" in case else "read_network"
        text = network(case, size)
    path.write_bytes(gzip.compress(text.encode(), 1) if "gzip" in case else text.encode())
    command = [sys.executable, "-c", MEASURE, reader, str(path)]
    seconds, memory, found = map(float, subprocess.check_output(command).split())
    assert 0.999 * size < found <= size  # a few random links repeat
    return seconds, memory / 1e6


def main():
    print("| File | 10⁵: s | 10⁶: s | Ratio | 10⁵: MB | 10⁶: MB | Ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for case in sys.argv[1:] or CASES:
            (t5, m5), (t6, m6) = (measure(case, size, Path(folder, "data")) for size in SIZES)
            print(
                f"| {case} | {t5:.2f} | {t6:.1f} | {t6 / t5:.1f} "
                f"| {m5:.0f} | {m6:.0f} | {m6 / m5:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
