"""Time `check_moves` on one core: 3,000 ARGs at n = 10. The target is 10 s."""

import time

import simcheck

CASES = {
    "level 2, ρ = 1": {"level": 2, "rho": 1},
    "level 3, ρ = 1, θ = 5": {"level": 3, "rho": 1, "theta": 5},
    "level 2, ρ = 1, growth 2": {"level": 2, "rho": 1, "growth": 2},
}

if __name__ == "__main__":
    for name, given in CASES.items():
        for engine in ("msprime", "native"):
            how = {"n": 10, "engine": engine, "seed": 1, **given}
            simcheck.check_moves("level", None, replicates=5, **how)  # to import and compile
            started = time.process_time()
            found = simcheck.check_moves("level", None, replicates=3000, **how)
            seconds = time.process_time() - started
            print(f"{name}, {engine}: {seconds:.1f} s for {found.replicates:,} ARGs; {found}")
