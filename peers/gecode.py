#!/usr/bin/env python3
"""Gecode, or any other solver of MiniZinc, as a peer. It needs the commands `minizinc` and `prepack`.

prepack race example --command 'gecode=python3 peers/gecode.py {instance} {seconds} {seed} {threads}'
"""

import json
import math
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from protocol import Limits, OutOfTime, argument_parser, say

# The flags that make MiniZinc print each of its verdicts as a status.
VERDICTS = {"--search-complete-msg": "optimal", "--unsatisfiable-msg": "infeasible", "--unknown-msg": "unknown"}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--solver", default="gecode", help="as `minizinc --solvers` lists it")
    parser.add_argument("--prepack", default="prepack", help="the command that writes the model")
    arguments = parser.parse_args()
    limits = Limits(arguments)
    for command in ["minizinc", arguments.prepack]:
        if shutil.which(command) is None:
            sys.exit(f"{parser.prog} needs the command {command}, which is not on the PATH")

    # The folder is gone before the search begins, since a peer that is killed at the limit cannot tidy up.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mzn"
        conversion = subprocess.run([arguments.prepack, "convert", arguments.instance, "-o", path], capture_output=True)
        if conversion.returncode != 0:
            reason = conversion.stderr.decode(errors="replace").splitlines()[-1]
            say({"status": "skipped", "reason": reason.removeprefix("error: ")})
            return
        model = path.read_bytes()

    command = ["minizinc", "--solver", arguments.solver, "--input-from-stdin", "--intermediate", "--soln-sep", ""]
    command += ["--random-seed", str(limits.seed), "--parallel", str(limits.threads)]
    for flag, status in VERDICTS.items():
        command += [flag, json.dumps({"status": status})]
    try:
        command += ["--time-limit", str(math.ceil(min(1000 * limits.seconds_left(), 2**30)))]
    except OutOfTime:
        say({"status": "unknown"})
        return
    sys.exit(subprocess.run(command, input=model).returncode)


if __name__ == "__main__":
    main()
