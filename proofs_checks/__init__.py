"""The audit of the paper: its claims, in its own order, then those that go beyond it."""

import verify

verify.subject(
    "Output-Feedback Control of the Semilinear Heat Equation via the $L^2$ Residue Separation "
    "and Harmonic Inequality",
    "A. Selivanov and E. Fridman, arXiv:2501.16041",
)

_PARTS = (
    "section1.harmonic_inequality",
    "section2.modal_decomposition",
    "section3.residue_bracket",
    "section3.residue_gain",
    "section3.theorem1",
    "section3.exponential_decay",
    "section3.proposition1",
    "section3.proposition2",
    "section4.observer_sign",
    "section4.theorem2",
    "section4.proposition3",
    "section5.sobolev_gain",
    "section5.gain_comparison",
    "section5.saturation",
    "section5.admissible_sigma",
    "section5.example",
    "section5.simulation",
    "appendices.a_small_sigma",
    "appendices.b_more_modes",
    "appendices.c_fast_sampling",
    "beyond.parity_gain",
    "beyond.tolerance",
    "beyond.held_input",
)
verify.include(*(f"{__name__}.{part}" for part in _PARTS))
