"""The audit of the paper: its claims, in its own order, then those that go beyond it."""

import verify

verify.subject(
    "Output-Feedback Control of the Semilinear Heat Equation via the $L^2$ Residue Separation "
    "and Harmonic Inequality",
    "A. Selivanov and E. Fridman, arXiv:2501.16041",
)

_PARTS = (
    # Sections 1 to 3
    "harmonic",
    "modal",
    "residue",
    "gain",
    "theorem1",
    "decay",
    "small_sigma",
    "more_modes",
    # Section 4
    "observer_sign",
    "theorem2",
    "fast_sampling",
    # Section 5
    "sobolev",
    "gain_comparison",
    "saturation",
    "admissible_sigma",
    "example",
    "simulation",
    # The appendices
    "appendix_small_sigma",
    "appendix_more_modes",
    "appendix_fast_sampling",
    # Beyond the paper
    "parity",
    "tolerance",
)
verify.include(*(f"{__name__}.{part}" for part in _PARTS))
