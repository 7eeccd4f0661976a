"""Reading whichever KiCad file a user names: a board, a netlist, a schematic or a project."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from chipdb.core import limits
from chipdb.core.board import Board
from chipdb.core.errors import ChipdbError
from chipdb.files.disk import decode, read_bytes
from chipdb.ingest.boards.netlist import netlist_components
from chipdb.ingest.boards.pcb import GEOMETRY, pcb_components
from chipdb.ingest.boards.trees import parse_sexpr, parse_xml

_WITHOUT_NETS = (".kicad_sch", ".kicad_pro", ".sch", ".pro")
_EXPORT = "give the .kicad_pcb, or a netlist (in the schematic editor: File, Export, Netlist)"
_EXPORT_SECONDS = 120


def load_board(path: str | os.PathLike[str]) -> Board:
    """A schematic, a project or its folder stands for the board beside it."""
    file = _only_design_in(Path(path)) if os.path.isdir(path) else Path(path)
    if file.suffix.lower() in _WITHOUT_NETS and file.exists():
        if not file.with_suffix(".kicad_pcb").exists():
            return _exported(file)
        file = file.with_suffix(".kicad_pcb")
    return read_board(file.name, read_bytes(file, limit=limits.BOARD_BYTES))


def read_board(name: str, content: bytes) -> Board:
    limits.check_limit(len(content), limits.BOARD_BYTES, f"bytes in {name}")
    text = decode(content, name).lstrip()
    if not text.startswith(("(", "<")):
        raise ChipdbError(f"{name} is no KiCad board or netlist; {_EXPORT}")
    tree = parse_xml(text, name) if text[0] == "<" else parse_sexpr(text, name, GEOMETRY)
    if tree.tag not in ("kicad_pcb", "export"):
        raise ChipdbError(f"{name} holds '{tree.tag[:30]}', which has no nets; {_EXPORT}")
    components = tuple((pcb_components if tree.tag == "kicad_pcb" else netlist_components)(tree))
    limits.check_limit(len(components), limits.BOARD_COMPONENTS, f"components in {name}")
    if not any(component.nets for component in components):
        raise ChipdbError(f"{name} has no connected components; update it from its schematic")
    return Board(name, components)


def _only_design_in(folder: Path) -> Path:
    for pattern in ("*.kicad_pcb", "*.net", "*.kicad_pro"):
        found = [file for file in sorted(folder.glob(pattern)) if file.name[0] not in "_.~"]
        if len(found) == 1:
            return found[0]
        if found:
            raise ChipdbError(f"{folder} holds {', '.join(f.name for f in found)}; name one")
    raise ChipdbError(f"{folder} holds no KiCad board or project")


def _exported(file: Path) -> Board:
    program, schematic = shutil.which("kicad-cli"), file.with_suffix(".kicad_sch")
    if not (program and schematic.exists()):
        raise ChipdbError(f"{file.name} has no nets, and no board lies beside it; {_EXPORT}")
    with tempfile.TemporaryDirectory() as folder:
        netlist = Path(folder) / "exported.net"
        command = [
            program,
            "sch",
            "export",
            "netlist",
            "-o",
            str(netlist),
            str(schematic.resolve()),
        ]
        try:
            done = subprocess.run(command, capture_output=True, timeout=_EXPORT_SECONDS)
            complaint = (done.stderr or done.stdout).decode(errors="replace").strip()[-300:]
        except (OSError, subprocess.TimeoutExpired) as error:
            complaint = str(error)
        if not netlist.exists():
            raise ChipdbError(f"kicad-cli did not export {schematic.name} ({complaint}); {_EXPORT}")
        return read_board(schematic.name, read_bytes(netlist, limit=limits.BOARD_BYTES))
