"""Runs every benchmark, each in a process of its own, and fails if any misses a target."""

import subprocess
import sys
from pathlib import Path


def main() -> None:
    scripts = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    missed = []
    for name in (script.stem for script in scripts if "def main(" in script.read_text(encoding="utf-8")):
        print(f"\n== {name}", flush=True)
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"]).returncode:
            missed.append(name)
    sys.exit(f"Missed or failed: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
