from analytic import Move


def height(ts):
    return ts.max_root_time


def few(positions, most):
    return len(positions) <= most


def sites(positions):
    return len(positions)


def kinds(genotypes):
    singletons = (genotypes.sum(axis=1) == 1).sum()
    return {"singletons": singletons, "others": len(genotypes) - singletons}


def step(lineages):
    return 1 if lineages == 1 else [Move(1, lineages - 1, coalescence=True)]


def state(lineages):
    return len(lineages)
