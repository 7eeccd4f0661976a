"""Score the reader on batches of the pool: `python benchmarks/accuracy.py 7 8`.

The answer keys are in `tests/answer_keys`. The documents and the two scorers are in `../shared`.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def main(arguments: list[str]) -> None:
    batches = [word for word in arguments if word.isdigit()]
    options = [word for word in arguments if not word.isdigit()]
    environment = os.environ | {"CHIPDB": f"'{sys.executable}' -m chipdb"}
    with tempfile.TemporaryDirectory() as folder:
        for batch in batches:
            for source in (SHARED / "datasheets/pool" / batch, ROOT / "tests/answer_keys" / batch):
                for file in source.iterdir():
                    (Path(folder) / file.name).symlink_to(file)
        for scorer in ("score.py", "ask.py"):
            command = [sys.executable, SHARED / scorer, folder, *options]
            subprocess.run(command, env=environment, check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
