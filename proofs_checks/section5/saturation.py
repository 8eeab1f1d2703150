"""The nonlinearity and the initial condition of the numerical examples."""

import sympy as sp

import verify
from verify import Result, all_of, claim, identity, inequality

sigma, q = sp.symbols("sigma q", positive=True)
a, b = sp.symbols("a b", nonnegative=True)
x = sp.Symbol("x", real=True)


def f(z: sp.Expr) -> sp.Expr:
    return sigma * z / (1 + sigma * abs(z))


@claim(
    "saturation.lipschitz",
    r"$f(z)=\frac{\sigma z}{1+\sigma|z|}$ has $f(0)=0$ and the Lipschitz constant $\sigma$, "
    r"and no smaller one.",
    title="The saturation meets the sector condition",
    source=["saturation", "fSector"],
)
def lipschitz() -> Result:
    # Up to exchanging them, two points are both on one side of 0, or one on each.
    pairs = {"both >= 0": (a + b, a), "both <= 0": (-a, -a - b), "one on each side": (a, -b)}
    parts = {"f(0) = 0": identity(f(sp.S.Zero), 0)}
    for case, (high, low) in pairs.items():
        rise = f(high) - f(low)
        parts[case] = all_of(
            [inequality(rise, ">=", 0), inequality(rise, "<=", sigma * (high - low))]
        )
    z = sp.Symbol("z", positive=True)
    return all_of(parts | {"the slope at 0": verify.tends_to(f(z) / z, (z, 0), sigma)})


@claim(
    "saturation.shape",
    r"$f$ lies between 0 and the hard saturation of $\sigma z$, which is linear for "
    r"$|z|\le\sigma^{-1}$, and both tend to $\pm1$.",
    title="The saturation's shape",
    source="fig:saturation",
)
def shape() -> Result:
    from matplotlib.figure import Figure

    points = [step / 10 for step in range(-100, 101)]
    drawing = Figure(figsize=(6, 2.8), layout="constrained")
    axes = drawing.subplots()
    axes.plot(points, [max(-1, min(1, z / 2)) for z in points], "--", label="hard saturation")
    axes.plot(points, [float(f(x).subs({sigma: 0.5, x: z})) for z in points], label="$f(z)$")
    axes.set(xlabel="$z$", ylabel="reaction rate")
    axes.legend()
    bounds = [
        inequality(f(a), ">=", 0),
        inequality(f(a), "<=", sigma * a),
        inequality(f(a), "<", 1),
    ]
    evidence = all_of([*bounds, identity(f(-a), -f(a)), verify.tends_to(f(a), (a, sp.oo), 1)])
    return evidence.showing(
        verify.figure(r"Figure 2 redrawn: the saturation for $\sigma=0.5$.", drawing)
    )


@claim(
    "saturation.open-loop",
    r"With $u=0$ and $q>0$, a positive constant state obeys $\dot z=qz+f(z)\ge qz$, so it grows "
    r"at least like $e^{qt}$ and the rod is unstable.",
    title="Without control the rod is unstable",
    source="saturation",
)
def open_loop() -> Result:
    return inequality(q * a + f(a), ">=", q * a)


@claim(
    "example.initial-condition",
    r"$z(x,0)=x^3-\frac{3\pi}{2}x^2$ has $z_x=0$ at $x=0$ and at $x=\pi$.",
    title="The initial condition meets the boundary conditions",
    source="IC",
)
def initial_condition() -> Result:
    slope = sp.diff(x**3 - 3 * sp.pi / 2 * x**2, x)
    return all_of(identity(slope, 0, given=sp.Eq(x, end)) for end in (0, sp.pi))
