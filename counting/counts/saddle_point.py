"""Asymptotic expansions of binomial sums by the saddle-point method, with exact coefficients.

The derivation is in docs/mathematics.md. Each sum is a coefficient of a large power,
[x^(pn)] P(x)^n g(x), for a share p/q in lowest terms. The saddle point r has r^q = p/(q - p). With
phi = P(r) and f(u) = log(P(r e^u) / phi) - pu, the sum is

    (phi / r^p)^n * (a_0 + a_1/n + a_2/n^2 + ...) / sqrt(n),
    a_k = (-1)^k Gamma(k + 1/2) / (2 pi) * [u^(2k)] g(r e^u) (f(u) / u^2)^(-k - 1/2).
"""

from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.polys.ring_series import rs_exp, rs_log, rs_mul, rs_series_inversion, rs_trunc

from counting.counts.growth import HALF

MAX_REDUCED_DEGREE = 6  # up to this q, a coefficient is shortest as a polynomial in r

# a_k / a_0 is a polynomial in t = 1/phi, in w = g(r) and in a remainder rho, divided by t^k.
_RING, _u, _t, _w, _rho = sp.ring("u, t, w, rho", sp.QQ)
_ROOT_RING, _root = sp.ring("r", sp.QQ)


def tie_coefficients(base: int, n: sp.Expr, terms: int) -> list[sp.Expr]:
    """Return a_0, a_1, ... for the fraction of splits whose two parts have the same size.

    Among the 3^n splits of a layer, that is T_n / 3^n, with T_n = [x^n] (1 + x + x^2)^n. Among the
    2^n splits of one set, it is [x^n] (1 + x^2)^n / 2^n, which vanishes for odd n.
    """
    a_0 = sp.sqrt(base / (4 * sp.pi)) * (1 if base == 3 else 1 + (-1) ** n)
    return [a_0 * ratio for ratio in _at(_ratios(1, 2, 0, terms), phi=sp.Integer(base))]


def layer_sum(share: Fraction, n: sp.Expr, terms: int) -> sp.Expr:
    """Expand the sum of C(n, i) C(i, k) over all i and all k <= share * i, for 0 < share < 1.

    It equals [x^(pn)] (1 + x^p + x^q)^n / (1 - x).
    """
    if share == HALF:  # the saddle point meets the pole at x = 1
        return _half_with_ties(3, n, terms)
    p, q = share.as_integer_ratio()
    c = sp.Rational(p, q - p)
    r = c ** sp.Rational(1, q)
    phi, w = 1 + c + r**p, 1 / (1 - r)
    if q <= MAX_REDUCED_DEGREE:
        ratios = [_reduced(ratio, k, p, q) for k, ratio in enumerate(_ratios(p, q, 1, terms))]
    else:
        ratios = _at(_ratios(p, q, 1, terms), phi, w)
    base, a_0 = 1 + (1 + c) / r**p, w * sp.sqrt(phi / (2 * sp.pi * p * q))
    # For a share above 1/2 the saddle point lies beyond the pole, whose residue is 3^n.
    return (3**n if share > HALF else 0) + base**n * _series(n, a_0, ratios)


def binomial_sum(share: Fraction, n: sp.Expr, terms: int) -> sp.Expr:
    """Expand the sum of C(n, k) over k <= share * n, for 0 < share < 1.

    With rho = pn mod q, it equals [x^(pn)] (1 + x^q)^n x^rho / (1 - x^q). That has q saddle
    points, which contribute equally.
    """
    if share == HALF:
        return _half_with_ties(2, n, terms)
    p, q = share.as_integer_ratio()
    c, rho = sp.Rational(p, q - p), sp.Mod(p * n, q)
    phi, w = 1 + c, 1 / (1 - c)
    ratios = _at(_ratios(p, q, q, terms, periodic=True), phi, w, rho)
    base = phi / c ** sp.Rational(p, q)
    a_0 = q * w * c ** (rho / q) * sp.sqrt(phi / (2 * sp.pi * p * q))
    return (2**n if share > HALF else 0) + base**n * _series(n, a_0, ratios)


def _half_with_ties(base: int, n: sp.Expr, terms: int) -> sp.Expr:
    a = tie_coefficients(base, n, terms)
    return base**n / 2 + base**n * _series(n, a[0], [a_k / a[0] for a_k in a]) / 2


def _series(n: sp.Expr, a_0: sp.Expr, ratios: list[sp.Expr]) -> sp.Expr:
    return a_0 / sp.sqrt(n) * sp.Add(*(ratio / n**k for k, ratio in enumerate(ratios)))


@lru_cache(maxsize=256)
def _ratios(p: int, q: int, pole: int, terms: int, periodic: bool = False) -> list[Any]:
    """Return t^k a_k / a_0 for each k, where g(x) = 1 / (1 - x^pole), or 1 if `pole` is 0."""
    order, c = 2 * terms - 1, sp.QQ(p, q - p)

    def exp(exponent: Any) -> Any:
        return rs_exp(exponent, _u, order + 2) if exponent else _RING.one

    f = rs_log(1 + _t * (exp(-p * _u) + c * exp((q - p) * _u) - 1 - c), _u, order + 2)
    shape = f.exquo(_t * _u**2) * sp.QQ(2, p * q)  # f(u) over its leading term
    g = _RING.one
    if pole:
        g = rs_series_inversion(1 - (_w - 1) * (exp(pole * _u) - 1), _u, order + 2)
    if periodic:
        g = rs_mul(g, exp(_rho * _u), _u, order)

    log_shape, ratios = rs_log(shape, _u, order), []
    for k in range(terms):
        power = rs_trunc(log_shape, _u, 2 * k + 1) * sp.QQ(-2 * k - 1, 2)
        power = rs_exp(power, _u, 2 * k + 1) if power else _RING.one
        products = (g.coeff_wrt(_u, m) * power.coeff_wrt(_u, 2 * k - m) for m in range(2 * k + 1))
        ratios.append(sum(products) * sp.QQ(-1, p * q) ** k * int(sp.factorial2(2 * k - 1)))
    return ratios


def _at(ratios: list[Any], phi: sp.Expr, w: sp.Expr = 1, rho: sp.Expr = 0) -> list[sp.Expr]:
    return [
        sp.Add(
            *(
                sp.QQ.to_sympy(number) * phi ** (k - of_t) * w**of_w * rho**of_rho
                for (_, of_t, of_w, of_rho), number in ratio.terms()
            )
        )
        for k, ratio in enumerate(ratios)
    ]


def _reduced(ratio: Any, k: int, p: int, q: int) -> sp.Expr:
    """Write a layer's a_k / a_0 as a polynomial in r of degree below q."""
    c = sp.QQ(p, q - p)
    modulus = _root**q - c

    def inverse(element: Any) -> Any:
        return element.half_gcdex(modulus)[0]

    phi, w = 1 + c + _root**p, inverse(1 - _root)
    t = inverse(phi)
    total = sum(number * t**of_t * w**of_w for (_, of_t, of_w, _), number in ratio.terms())
    return (total * phi**k % modulus).as_expr(sp.Rational(p, q - p) ** sp.Rational(1, q))
