"""What the name of a part or of a package looks like."""

import re
from collections import Counter
from itertools import pairwise

PART_NAME = re.compile(
    r"(?<![A-Za-z0-9])(?:[A-Z][A-Za-z]{0,4}\d{2,6}|[a-z]{2,3}\d{4,6})(?:[A-Za-z0-9]|[-+_](?=[A-Z0-9])|(?<=\d)\.(?=\d))*[+]?",
    re.ASCII,
)
PACKAGE = re.compile(
    r"(?<![A-Za-z0-9])(?:"
    r"T?SOT[-_ ]?(?:23|25|26|89|143|223|323|353|363|523|553|563|583|723)(?:-?\d(?![\d.])L?)?"
    r"|SC-?70(?:-\dL?)?|TO[-_]?(?:92|220|251|252|263)(?:-\dL?)?|SOD-?\d{3}"
    r"|(?:[EeHM]|[HE]?TS|V?S)?SO(?:P|IC)[-_ ]?\d{1,2}L?(?:-(?:PP|EP))?|DIP-?\d{1,2}|CPC-?\d"
    r"|[TUVWXP]{0,2}(?:[DQ]FN|SON|QFP|LQFP|LCSP)"
    r"(?:[- ]?\d(?:\.\d+)? ?[x×X*] ?\d(?:\.\d+)?(?:-\d{1,2}L?)?|-?\d{1,3}L?)"
    r")(?![A-Za-z0-9])",
)
_COUNTED_PACKAGE = re.compile(
    r"(?i:(\d{1,2})[- ](?:pin|lead),?) (SOT-?\d{2,3}|[A-Z]{0,3}(?:SOP|SOIC|SON|[DQ]FN|DIP))\b"
)


def packages_in(text: str) -> tuple[str, ...]:
    """The packages that `text` names, each once, the most often named first."""
    names = [re.sub(" ?[×xX*] ?", "×", name).replace(" ", "") for name in PACKAGE.findall(text)]
    names += [f"{name}-{pins}" for pins, name in _COUNTED_PACKAGE.findall(text)]
    spellings: dict[str, list[str]] = {}
    for name in names:
        spellings.setdefault(re.sub("[-_]|L$", "", name.upper()), []).append(name)
    # SOT-23 says nothing beside SOT-23-6.
    shortened = {key for key, after in pairwise(sorted(spellings)) if after.startswith(key)}
    full = [same for key, same in spellings.items() if key not in shortened]
    return tuple(Counter(same).most_common(1)[0][0] for same in sorted(full, key=len, reverse=True))
