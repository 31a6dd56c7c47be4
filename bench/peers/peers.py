"""Times Storm or pyAgrum on one task, and prints the seconds and the answer as JSON."""

import gzip
import json
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import distribution
from pathlib import Path

Answer = dict[str, str]


def best(work: Callable[[], Answer]) -> dict[str, object]:
    """The same rule as in bench/src/timing.rs."""
    times: list[float] = []
    while True:
        wall, processor = time.perf_counter(), time.process_time()
        answer = work()
        times.append(min(time.perf_counter() - wall, time.process_time() - processor))
        if len(times) == 100 or sum(times) > (1.0 if len(times) >= 3 else 3.0):
            return {"seconds": min(times), "answer": answer}


def storm(formula: str, name: str, path: str) -> dict[str, object]:
    """Checks one formula exactly, and gives its value under `name`."""
    import stormpy

    def check() -> Answer:
        program = stormpy.parse_prism_program(path)
        formulas = stormpy.parse_properties(formula, program)
        chain = stormpy.build_model[stormpy.Rational](program, formulas)
        value = stormpy.model_checking(chain, formulas[0])[chain.initial_states[0]]
        return {name: str(value).split()[0]}

    return best(check)


def pyagrum(name: str, path: str, query: str, evidence: str) -> dict[str, object]:
    """First unpacks the network from the pgmpy package to `path`."""
    import pyagrum as gum

    packed = distribution("pgmpy").locate_file(f"pgmpy/utils/example_models/{name}.bif.gz")
    Path(path).write_bytes(gzip.decompress(Path(str(packed)).read_bytes()))
    observed: dict[str, str] = json.loads(evidence)

    def ask(engine: Callable[[gum.BayesNet], gum.VariableElimination]) -> Answer:
        network = gum.loadBN(path)
        inference = engine(network)
        inference.setEvidence(observed)
        inference.addTarget(query)
        chances = inference.posterior(query).tolist()
        return {json.dumps(state): repr(p) for state, p in zip(network[query].labels(), chances)}

    # Which of its two exact engines is quicker depends on the network.
    results = [best(lambda: ask(gum.VariableElimination)), best(lambda: ask(gum.LazyPropagation))]
    return min(results, key=lambda result: float(str(result["seconds"])))


PEERS: dict[str, Callable[..., dict[str, object]]] = {
    "storm": partial(storm, 'P=? [F "goal"]', "true"),
    "storm-mean": partial(storm, 'R=? [F "goal"]', "mean"),
    "pyagrum": pyagrum,
}

if __name__ == "__main__":
    print(json.dumps(PEERS[sys.argv[1]](*sys.argv[2:])))
