"""Any text as LaTeX that prints it, with no package, in text mode or in math mode."""

import re

from semiring.text.literals import printable

_NAMED = """
    α alpha  β beta  γ gamma  δ delta  ε varepsilon  ϵ epsilon  ζ zeta  η eta  θ theta  ϑ vartheta
    ι iota  κ kappa  λ lambda  μ mu  µ mu  ν nu  ξ xi  π pi  ρ rho  σ sigma  ς varsigma  τ tau
    υ upsilon  φ varphi  ϕ phi  χ chi  ψ psi  ω omega  Γ Gamma  Δ Delta  Θ Theta  Λ Lambda  Ξ Xi
    Π Pi  Σ Sigma  Υ Upsilon  Φ Phi  Ψ Psi  Ω Omega
    ≤ leq  ≥ geq  ≠ neq  ≈ approx  ≡ equiv  ∼ sim  ± pm  × times  ÷ div  · cdot  ∘ circ  ∗ ast
    ⊕ oplus  ⊗ otimes  ⊙ odot  ∞ infty  ∅ emptyset  ∈ in  ∉ notin  ⊂ subset  ⊆ subseteq  ⊃ supset
    ⊇ supseteq  ∪ cup  ∩ cap  ∧ wedge  ∨ vee  ¬ neg  ∀ forall  ∃ exists  ⊤ top  ⊥ bot  ∂ partial
    √ surd  ℓ ell  → rightarrow  ← leftarrow  ↔ leftrightarrow  ↑ uparrow  ↓ downarrow
    ⇒ Rightarrow  ⇐ Leftarrow  ⇔ Leftrightarrow  ⟨ langle  ⟩ rangle  … ldots
""".split()  # noqa: SIM905

_SYMBOLS = {
    **{sign: f"\\{name} " for sign, name in zip(_NAMED[::2], _NAMED[1::2], strict=True)},
    **{sign: f"{{}}_{{{n}}}" for n, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{sign: f"{{}}^{{{n}}}" for n, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "−": "-",
    "′": "{}'",
    "<": "<",
    ">": ">",
    "|": "|",
}
"""The characters that TeX has only in math mode."""

_RESERVED = {mark: "\\" + mark for mark in "{}$&#%_"}

# Inside \text{} MathJax and TeX disagree about escapes, so these are set in math mode. The braces
# round a symbol take away the space that TeX would put beside a relation.
_IN_MATH = (
    {sign: f"{{{command}}}" for sign, command in _SYMBOLS.items()}
    | {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", "|": "|", "`": r"\grave{\ }"}
    | _RESERVED
)
# After the \\ that ends a table's row, [ and * would be taken for its options.
_IN_TEXT = str.maketrans(
    {sign: f"${command.strip()}$" for sign, command in _SYMBOLS.items()}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", '"': r"\texttt{\char34}"}
    | {"…": r"\ldots{}", "[": "{[}", "]": "{]}", "*": "{*}"}
    | _RESERVED
)

_LIGATURE = "(?<=[-–'`!?,])(?=[-'`,])"
"""The place between two characters that TeX would join, as it makes a dash of two hyphens."""

_BEYOND_PDFLATEX = "[^\n -~¡-ª¬®-º¼-ÏÑ-Ýß-ïñ-ýÿ-ăĆ-ďĒ-ėĚ-ĥĨ-ĭİ-ķĹ-ľŁ-ňŌ-ťŨ-űŴ-žȘ-ț–—‘’“”†‡•‰€™]"
"""A character that pdflatex cannot set without packages."""


def in_text(text: str) -> str:
    r"""Text for LaTeX's text mode.

    >>> print(in_text("age≥65 & a--b"))
    age$\geq$65 \& a-{}-b
    """
    return "{}".join(run.translate(_IN_TEXT) for run in re.split(_LIGATURE, printable(text)))


def in_math(text: str) -> str:
    r"""Text as upright math, which a notebook's MathJax can set too.

    >>> print(in_math("50% off_"))
    \text{50}\%\text{ off}\_
    """
    runs = re.split(f"([{re.escape(''.join(_IN_MATH))}])|{_LIGATURE}", printable(text))
    return "".join(_IN_MATH.get(run, rf"\text{{{run}}}") for run in runs if run)


def naming_engine(source: str) -> str:
    """LaTeX source, under a line that names the engine it needs if pdflatex will not do."""
    if not (beyond := dict.fromkeys(re.findall(_BEYOND_PDFLATEX, source))):
        return source
    shown = " ".join([*beyond][:10])
    needs = r"lualatex or xelatex, with \usepackage{fontspec} and a font that has"
    return f"% needs {needs} {shown}\n{source}"
