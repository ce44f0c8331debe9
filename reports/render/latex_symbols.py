"""Mathematical characters as pdflatex takes them, with no package."""

import unicodedata

_COMMANDS = {
    "≤": "le", "≥": "ge", "≠": "ne", "≈": "approx", "∼": "sim", "≡": "equiv", "∝": "propto",
    "×": "times", "·": "cdot", "⋅": "cdot", "±": "pm", "∘": "circ", "√": "surd", "∞": "infty",
    "∪": "cup", "∩": "cap", "∈": "in", "∉": "notin", "⊂": "subset", "⊆": "subseteq",
    "∅": "emptyset", "∖": "setminus", "∑": "sum", "∏": "prod", "∀": "forall", "∃": "exists",
    "→": "to", "←": "gets", "⇒": "Rightarrow", "⇔": "Leftrightarrow", "ℓ": "ell",
    "⌊": "lfloor", "⌋": "rfloor", "⌈": "lceil", "⌉": "rceil",
}  # fmt: skip
_FORMULAS = {"−": "-", "′": "'"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"  # the others look like Latin letters
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def latex_symbol(character: str) -> str | None:
    formula = _FORMULAS.get(character)
    if character in _COMMANDS:
        formula = "\\" + _COMMANDS[character]
    elif character in _GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        formula = "\\" + (name.capitalize() if character.isupper() else name.lower())
    elif script := _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0]):
        plain = unicodedata.normalize("NFKC", character).replace("−", "-")
        formula = f"{script}{{{plain}}}" if plain.isascii() else None
    return formula and f"${formula}$"
