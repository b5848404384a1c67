"""Write awkward.json, or more of it: python generate.py [COUNT [SEED]] > awkward.json

Values are from mpmath, at two precisions that must agree. A value that does
not exist or does not fit in a complex128 is left out.
"""
import cmath
import json
import math
import random
import sys

import mpmath as mp

count = int(sys.argv[1]) if len(sys.argv) > 1 else 156
random.seed(int(sys.argv[2]) if len(sys.argv) > 2 else 1)


def box(size):
    return complex(random.uniform(-size, size), random.uniform(-size, size))


def integer(low=-10, high=10):
    return complex(random.randint(low, high))


def nudge():
    return 10 ** random.uniform(-16, -2) * random.choice([1, -1, 1j, 1 - 1j])


def anywhere():
    return box(random.choice([1, 5, 40]))


def polar(low, high):
    return cmath.rect(10 ** random.uniform(low, high), random.uniform(-math.pi, math.pi))


def cut():
    side = random.choice([0.0, -0.0, 1e-200, -1e-200, 1e-12, -1e-12])
    return complex(-random.uniform(0, random.choice([2, 40])), side)


def offset():
    b = complex(round(box(10).real * 64) / 64, random.choice([0, 0.5, -7.25]))
    return b + integer() + random.choice([0, nudge()]), b, anywhere()


def near_zero():
    """Arguments next to a real zero of M or of U."""
    a, b, f = random.uniform(-10, -2), random.uniform(0.5, 10), random.choice([mp.hyp1f1, mp.hyperu])
    for low in range(1, 60):
        if f(a, b, low) * f(a, b, low + 1) < 0:
            return a, b, float(mp.findroot(lambda z: f(a, b, z), (low, low + 1), solver="anderson", verify=False))
    return a, b, 1


families = {
    "box": lambda: (box(10), box(10), box(40)),
    "small": lambda: (box(3), box(3), box(4)),
    "real": lambda: (box(10).real, box(10).real, box(40).real),
    "integer b": lambda: (random.choice([box(10), box(10).real]), integer(), anywhere()),
    "near-integer b": lambda: (box(10), integer() + nudge(), anywhere()),
    "polynomial": lambda: (integer(-10, 0) + random.choice([0, nudge()]), box(10), anywhere()),
    "integers": lambda: (integer() + random.choice([0, 0, nudge()]), integer() + random.choice([0, 0, nudge()]), random.choice([anywhere(), cut(), integer(1, 9), polar(-30, 0)])),
    "integer b - a": offset,
    "cut": lambda: (box(10), random.choice([box(10), integer()]), cut()),
    "tiny z": lambda: (box(10), random.choice([box(2), box(10), integer(-3, 3)]), polar(random.choice([-20, -300]), -2)),
    "large z": lambda: (box(10), box(10), polar(1.7, random.choice([3, 8]))),
    "large a, b": lambda: (box(100), box(100), box(150)),
    "near a zero": near_zero,
}


def value(f, *arguments):
    results = []
    for digits in 60, 120:
        with mp.workdps(digits):
            try:
                results.append(mp.mpc(f(*map(mp.mpc, arguments))))
            except (ZeroDivisionError, ValueError, mp.libmp.NoConvergence):
                return None
    rough, fine = results
    return complex(fine) if 1e-305 < abs(fine) < 1e305 and abs(rough / fine - 1) < 1e-20 else None


def tricomi(a, b, z):
    """mpmath has no negative zero, so the lower side of the cut comes from symmetry."""
    if math.copysign(1, z.imag) > 0:
        return value(mp.hyperu, a, b, z)
    mirrored = tricomi(a.conjugate(), b.conjugate(), z.conjugate())
    return mirrored and mirrored.conjugate()


rows = []
for i in range(count):
    family = list(families)[i % len(families)]
    a, b, z = map(complex, families[family]())
    row = {"a": a, "b": b, "z": z, "M": value(mp.hyp1f1, a, b, z), "U": tricomi(a, b, z), "Gamma": value(mp.gamma, b)}
    rows.append(json.dumps({"family": family} | {k: [v.real, v.imag] for k, v in row.items() if v is not None}))
print("[\n" + ",\n".join(rows) + "\n]")
