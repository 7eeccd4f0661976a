"""Requests generated from the OpenAPI description."""

import subprocess
import sys
from pathlib import Path

# No verdict may rest on the clock, but schemathesis fails an answer that takes 10 s, and a slow
# draw of examples. The server gets as long as the other tests give it.
# Real names among the generated ones, or nearly every request would end at "no such part".
CONFIG = """
request-timeout = 120
suppress-health-check = ["too_slow"]
[dictionaries.parts]
values = ["XR9012P-B", "xr9012", "MX3540", "SUM6066"]
[dictionaries.keys]
values = ["v_overcharge", "r_on", "i_charge"]
[parameters]
"path.part" = { dictionary = "parts", probability = 0.8 }
"query.parameter" = { dictionary = "keys", probability = 0.5 }
"query.wait" = 0
"""
CHECKS = "not_a_server_error,status_code_conformance,response_schema_conformance"


def test_schemathesis_finds_no_server_error(start, tmp_path):
    server = start()
    (tmp_path / "schemathesis.toml").write_text(CONFIG)
    options = f"--checks {CHECKS} --seed 1 --max-examples 8 --phases examples,fuzzing --no-color"
    program = Path(sys.executable).with_name("schemathesis")
    done = subprocess.run(
        [program, "run", f"{server.url}/api/openapi.json", *options.split()],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in server.log.read_text()
