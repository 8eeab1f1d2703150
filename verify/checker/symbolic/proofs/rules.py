"""All that the checker knows of its functions. A rule reads `premises => conclusions`.

Each holds for all complex a, b, c, ..., with principal values, where its denominators are not
zero. `like(t, u)` says that t has the sign of u. `tends(t, c)` and `fixed(c)` are about the
variable of a limit. The tests hold every rule against mpmath.
"""

_FAR = "a > 0, tends(1/a, 0)"

RULES = {
    "i": "=> i**2 == -1, i != 0",
    "whole step": "whole(a), a > 0 => a >= 1",
    "larger square": "real(a), b >= 0, b**2 - a**2 >= 0 => a + b >= 0",
    "strictly larger square": "real(a), b >= 0, b**2 - a**2 > 0 => a + b > 0",
    "discriminant": "a >= 0, c >= 0, real(b), real(x), 4*a*c >= b**2 => a*x**2 + b*x + c >= 0",
    # Absolute values
    "abs": "=> abs(a) >= 0",
    "abs of nonzero": "a != 0 => abs(a) > 0",
    "abs of nonnegative": "a >= 0 => abs(a) == a",
    "abs of nonpositive": "a <= 0 => abs(a) == -a",
    "abs of real": "real(a) => abs(a)**2 == a**2, abs(a) >= a, abs(a) >= -a",
    "abs of product": "=> abs(a*b) == abs(a)*abs(b)",
    "abs of quotient": "=> abs(a/b) == abs(a)/abs(b)",
    "max": "real(a), real(b) => max(a, b) == (a + b + abs(a - b))/2",
    "min": "real(a), real(b) => min(a, b) == (a + b - abs(a - b))/2",
    "re": "real(a) => re(a) == a",
    "im": "real(a) => im(a) == 0",
    "conjugate": "real(a) => conjugate(a) == a",
    # Powers
    "power of one": "=> 1**a == 1",
    "power of zero": "a > 0 => 0**a == 0",
    "power of minus one": "whole(a) => ((-1)**a)**2 == 1",
    "power of nonzero": "a != 0 => a**b != 0",
    "power of nonnegative": "a >= 0, real(b) => a**b >= 0",
    "power of real": "real(a), whole(b) => real(a**b)",
    "power past one": "a > 0, real(b) => like(a**b - 1, (a - 1)*b)",
    "root past one": "a >= 0, b > 0 => like(a**b - 1, a - 1)",
    "power grows": "a > 0, b > 0, real(c) => like(a**c - b**c, (a - b)*c)",
    "Bernoulli": "a >= 0, b >= 1 => a**b >= 1 + b*(a - 1)",
    "Bernoulli below one": "a >= 0, b >= 0, b <= 1 => a**b <= 1 + b*(a - 1)",
    "power of product": "a >= 0 => (a*b)**c == a**c*b**c",
    "whole power of product": "whole(c) => (a*b)**c == a**c*b**c",
    "power of power": "a >= 0, real(b) => (a**b)**c == a**(b*c)",
    "whole power of power": "whole(c) => a**(b*c) == (a**b)**c",
    "sum of exponents": "a != 0 => a**(b + c) == a**b*a**c",
    "sum of nonnegative exponents": "b >= 0, c >= 0 => a**(b + c) == a**b*a**c",
    # Exponentials and logarithms
    "exp": "=> exp(a) != 0",
    "exp of real": "real(a) => exp(a) > 0, like(exp(a) - 1, a)",
    "exp grows": "real(a), real(b) => like(exp(a) - exp(b), a - b)",
    "tangent of exp": "real(a) => exp(a) >= 1 + a",
    "log grows": "a > 0, b > 0 => like(log(a) - log(b), a - b)",
    "tangent of log": "a > 0 => log(a) <= a - 1, log(a) >= 1 - 1/a",
    "exp of sum": "=> exp(a + b) == exp(a)*exp(b)",
    "exp of multiple": "whole(b) => exp(a*b) == exp(a)**b",
    "exp of log": "a != 0 => exp(b*log(a)) == a**b",
    "power of exp": "real(a) => exp(a)**b == exp(a*b)",
    "log": "a > 0 => like(log(a), a - 1)",
    "log of product": "a > 0, b != 0 => log(a*b) == log(a) + log(b)",
    "log of power": "a > 0, real(b) => log(a**b) == b*log(a)",
    "log of exp": "real(a) => log(exp(a)) == a",
    "sinh": "=> sinh(a) == (exp(a) - exp(-a))/2",
    "cosh": "=> cosh(a) == (exp(a) + exp(-a))/2",
    "tanh": "=> tanh(a) == sinh(a)/cosh(a)",
    "coth": "=> coth(a) == cosh(a)/sinh(a)",
    "sech": "=> sech(a) == 1/cosh(a)",
    "csch": "=> csch(a) == 1/sinh(a)",
    "asinh": "real(a) => asinh(a) == log(a + (a**2 + 1)**(1/2)), like(asinh(a), a)",
    "acosh": "a >= 1 => acosh(a) == log(a + (a**2 - 1)**(1/2))",
    "atanh": "real(a), 1 - a**2 > 0 => atanh(a) == log((1 + a)/(1 - a))/2",
    # Angles
    "tan": "=> tan(a) == sin(a)/cos(a)",
    "cot": "=> cot(a) == cos(a)/sin(a)",
    "sec": "=> sec(a) == 1/cos(a)",
    "csc": "=> csc(a) == 1/sin(a)",
    "circle": "=> sin(a)**2 == 1 - cos(a)**2",
    "cos": "real(a) => real(cos(a)), cos(a) >= -1, cos(a) <= 1",
    "sin": "real(a) => real(sin(a)), sin(a) >= -1, sin(a) <= 1",
    "sin near 0": "a > -pi, a < pi => like(sin(a), a)",
    "sin near pi": "a > 0, a < 2*pi => like(sin(a), pi - a)",
    "sin up to pi": "a >= 0, a <= pi => sin(a) >= 0",
    "cos near 0": "a >= -pi/2, a <= pi/2 => like(cos(a), pi**2/4 - a**2)",
    "cos near pi/2": "a >= 0, a <= pi => like(cos(a), pi/2 - a)",
    "not whole": "whole(n), sin(pi*a) != 0 => a - n != 0, a + n != 0",
    "cos of sum": "=> cos(a + b) == cos(a)*cos(b) - sin(a)*sin(b)",
    "sin of sum": "=> sin(a + b) == sin(a)*cos(b) + cos(a)*sin(b)",
    "cos of negative": "=> cos(-a) == cos(a)",
    "sin of negative": "=> sin(-a) == -sin(a)",
    "cos of half turns": "whole(a) => cos(a*pi) == (-1)**a",
    "sin of half turns": "whole(a) => sin(a*pi) == 0",
    "cos at": "=> cos(pi/2) == 0, cos(pi/3) == 1/2, cos(pi/4) == 2**(1/2)/2, "
    "cos(pi/6) == 3**(1/2)/2",
    "sin at": "=> sin(pi/2) == 1, sin(pi/3) == 3**(1/2)/2, sin(pi/4) == 2**(1/2)/2, "
    "sin(pi/6) == 1/2",
    "atan": "real(a) => like(atan(a), a), atan(a) < pi/2, atan(a) > -pi/2",
    "atan at": "b < pi/2, b > -pi/2, a*cos(b) == sin(b) => atan(a) == b",
    "asin": "real(a), 1 - a**2 >= 0 => like(asin(a), a)",
    "asin at": "b <= pi/2, b >= -pi/2, a == sin(b) => asin(a) == b",
    "acos": "real(a), 1 - a**2 >= 0 => acos(a) == pi/2 - asin(a)",
    "odd": "real(a) => atan(-a) == -atan(a), erf(-a) == -erf(a)",
    # Special functions
    "erf": "real(a) => like(erf(a), a), erf(a) < 1, erf(a) > -1",
    "erfc": "=> erfc(a) == 1 - erf(a)",
    "factorial": "a > -1 => factorial(a) == gamma(a + 1)",
    "binomial": "b > -1, a - b > -1, a > -1 "
    "=> binomial(a, b) == gamma(a + 1)/(gamma(b + 1)*gamma(a - b + 1))",
    "gamma": "a > 0 => gamma(a) > 0",
    "gamma step": "a > 0 => gamma(a + 1) == a*gamma(a)",
    "gamma at": "=> gamma(1/2) == pi**(1/2)",
    "zeta": "s > 1, a > 0 => zeta(s, a) > 0",
    "zeta step": "s > 1, a > 0 => zeta(s, a + 1) == zeta(s, a) - a**-s",
    "zeta at a half": "s > 1 => zeta(s, 1/2) == (2**s - 1)*zeta(s, 1)",
    "polygamma": "whole(n), n > 0, a > 0 "
    "=> polygamma(n, a) == -(-1)**n*gamma(n + 1)*zeta(n + 1, a)",
    "digamma": "a > 0 => real(polygamma(0, a))",
    "digamma step": "a > 0 => polygamma(0, a + 1) == polygamma(0, a) + 1/a",
    # Limits
    "equal limits": "a == b, tends(b, c) => tends(a, c)",
    "positive limit": "real(a), tends(a, b), b > 0 => a > 0",
    "nonzero limit": "tends(a, b), b != 0 => a != 0",
    "squeeze": "real(a), real(b), b**2 - a**2 >= 0, tends(b, 0) => tends(a, 0)",
    "limit of abs": "tends(a, b) => tends(abs(a), abs(b))",
    "limit of asin": "tends(a, b), real(a), 1 - a**2 >= 0 => tends(asin(a), asin(b))",
    "root of null": "tends(a, 0), fixed(b), b > 0 => tends(a**b, 0)",
    "geometric decay": f"{_FAR}, fixed(r + p + q), r > 0, r < 1, real(p), real(q) "
    "=> tends(r**a*a**p*log(a)**q, 0)",
    "power decay": f"{_FAR}, fixed(p + q), p < 0, real(q) => tends(a**p*log(a)**q, 0)",
    "logarithmic decay": f"{_FAR}, fixed(q), q < 0 => tends(log(a)**q, 0)",
    "far": f"{_FAR} => tends(exp(-a), 0), tends(atan(a), pi/2), tends(erf(a), 1)",
}

# These are named in the verdict.
CLASSICAL = {
    "Euler's values of zeta": "whole(n), n > 0 "
    "=> zeta(2*n, 1) == -(-1)**n*bernoulli(2*n)*(2*pi)**(2*n)/(2*gamma(2*n + 1))",
    "Gauss's values of digamma": "=> polygamma(0, 1) == -euler, "
    "polygamma(0, 1/2) == -euler - 2*log(2), "
    "polygamma(0, 1/3) == -euler - 3*log(3)/2 - pi*3**(1/2)/6, "
    "polygamma(0, 2/3) == -euler - 3*log(3)/2 + pi*3**(1/2)/6, "
    "polygamma(0, 1/4) == -euler - 3*log(2) - pi/2, "
    "polygamma(0, 3/4) == -euler - 3*log(2) + pi/2, "
    "polygamma(0, 1/6) == -euler - 2*log(2) - 3*log(3)/2 - pi*3**(1/2)/2, "
    "polygamma(0, 5/6) == -euler - 2*log(2) - 3*log(3)/2 + pi*3**(1/2)/2",
    "the series of zeta": "s > 1, a > 0 => sum((k_ + a)**-s, k_, 0, oo) == zeta(s, a)",
    "the series of digamma": "a > 0 "
    "=> sum(1/(k_ + a) - 1/(k_ + 1), k_, 0, oo) == -euler - polygamma(0, a)",
    "the alternating series of zeta": "s > 1, a > 0 "
    "=> sum((-1)**k_*(k_ + a)**-s, k_, 0, oo) == (zeta(s, a/2) - zeta(s, (a + 1)/2))/2**s",
    "the alternating series of digamma": "a > 0 "
    "=> sum((-1)**k_/(k_ + a), k_, 0, oo) == (polygamma(0, (a + 1)/2) - polygamma(0, a/2))/2",
    "the exponential series": "=> sum(a**k_/gamma(k_ + 1), k_, 0, oo) == exp(a)",
    "the series of sin": "=> sum((-1)**k_*a**(2*k_ + 1)/gamma(2*k_ + 2), k_, 0, oo) == sin(a)",
    "the series of cos": "=> sum((-1)**k_*a**(2*k_)/gamma(2*k_ + 1), k_, 0, oo) == cos(a)",
    "the series of sinh": "=> sum(a**(2*k_ + 1)/gamma(2*k_ + 2), k_, 0, oo) == sinh(a)",
    "the series of cosh": "=> sum(a**(2*k_)/gamma(2*k_ + 1), k_, 0, oo) == cosh(a)",
    "the series of log": "a >= -1, a < 1 => sum(a**(k_ + 1)/(k_ + 1), k_, 0, oo) == -log(1 - a)",
    "the series of atan": "a >= -1, a <= 1 "
    "=> sum((-1)**k_*a**(2*k_ + 1)/(2*k_ + 1), k_, 0, oo) == atan(a)",
    "the series of atanh": "a > -1, a < 1 => sum(a**(2*k_ + 1)/(2*k_ + 1), k_, 0, oo) == atanh(a)",
    "the binomial theorem": "whole(n), n >= 0 "
    "=> sum(binomial(n, k_)*a**k_*b**(n - k_), k_, 0, n) == (a + b)**n",
    "the expansion of cot": "sin(pi*a) != 0 "
    "=> sum(1/((k_ + 1)**2 - a**2), k_, 0, oo) == (1 - pi*a*cos(pi*a)/sin(pi*a))/(2*a**2)",
    "the expansion of csc": "sin(pi*a) != 0 "
    "=> sum((-1)**k_/((k_ + 1)**2 - a**2), k_, 0, oo) == (pi*a/sin(pi*a) - 1)/(2*a**2)",
    "the expansion of coth": "real(a), a != 0 "
    "=> sum(1/((k_ + 1)**2 + a**2), k_, 0, oo) == (pi*a*cosh(pi*a)/sinh(pi*a) - 1)/(2*a**2)",
    "the expansion of csch": "real(a), a != 0 "
    "=> sum((-1)**k_/((k_ + 1)**2 + a**2), k_, 0, oo) == (1 - pi*a/sinh(pi*a))/(2*a**2)",
    "the expansion of tanh": "real(a), a != 0 "
    "=> sum(1/((k_ + 1/2)**2 + a**2), k_, 0, oo) == pi*sinh(pi*a)/(2*a*cosh(pi*a))",
    "the Fourier series of a line": "a > 0, a < 2*pi "
    "=> sum(sin((k_ + 1)*a)/(k_ + 1), k_, 0, oo) == (pi - a)/2",
    "the Fourier series of a parabola": "a >= 0, a <= 2*pi "
    "=> sum(cos((k_ + 1)*a)/(k_ + 1)**2, k_, 0, oo) == pi**2/6 - pi*a/2 + a**2/4",
    "the Fourier series of a cubic": "a >= 0, a <= 2*pi "
    "=> sum(sin((k_ + 1)*a)/(k_ + 1)**3, k_, 0, oo) == a*(pi - a)*(2*pi - a)/12",
    "the Fourier series of a square wave": "a > 0, a < pi "
    "=> sum(sin((2*k_ + 1)*a)/(2*k_ + 1), k_, 0, oo) == pi/4",
    "Dirichlet's integral": "a > 0 => integral(sin(a*x_)/x_, x_, 0, oo) == pi/2",
    "the integral of the squared sinc": "a > 0 "
    "=> integral(sin(a*x_)**2/x_**2, x_, 0, oo) == pi*a/2",
    "Euler's gamma integral": "s > 0, a > 0 "
    "=> integral(x_**(s - 1)*exp(-a*x_), x_, 0, oo) == gamma(s)/a**s",
    "Euler's beta integral": "a > 0, b > 0 "
    "=> integral(x_**(a - 1)*(1 - x_)**(b - 1), x_, 0, 1) == gamma(a)*gamma(b)/gamma(a + b)",
    "Euler's reflection integral": "s > 0, s < 1 "
    "=> integral(x_**(s - 1)/(1 + x_), x_, 0, oo) == pi/sin(pi*s)",
    "the Bose integral": "s > 1, a > 0 "
    "=> integral(x_**(s - 1)/(exp(a*x_) - 1), x_, 0, oo) == gamma(s)*zeta(s, 1)/a**s",
    "the Fermi integral": "s > 1, a > 0 "
    "=> integral(x_**(s - 1)/(exp(a*x_) + 1), x_, 0, oo) == (1 - 2/2**s)*gamma(s)*zeta(s, 1)/a**s",
    "Laplace's cosine integral": "a > 0, b >= 0 "
    "=> integral(cos(b*x_)/(x_**2 + a**2), x_, 0, oo) == pi*exp(-a*b)/(2*a)",
    "the transform of a Gaussian": "a > 0, real(b) "
    "=> integral(exp(-a*x_**2)*cos(b*x_), x_, 0, oo) == (pi/a)**(1/2)*exp(-b**2/(4*a))/2",
}
