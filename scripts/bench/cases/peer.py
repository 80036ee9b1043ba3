"""Prints FiPy's answer to the case that is named. Each uses SciPy's quickest solver for it, to 1e-8 of the first residual."""
import sys

from fipy import CellVariable, DiffusionTerm, Grid2D, ImplicitSourceTerm, TransientTerm, UpwindConvectionTerm
from fipy.solvers.scipy import LinearBicgstabSolver, LinearPCGSolver
from numpy import cos, sin


def march(law, steps, dt, kind=LinearBicgstabSolver):
    solver = kind(criterion="initial", tolerance=1e-8, iterations=20000)
    for _ in range(steps):
        law.solve(dt=dt, solver=solver)


name = sys.argv[1]
nx, ny, h = {"tracer": (400, 200, 1 / 400), "poisson": (1024, 1024, 1 / 1024), "cahn-hilliard": (100, 100, 1.0)}[name]
grid = Grid2D(nx=nx, ny=ny, dx=h, dy=h)
phi = CellVariable(mesh=grid)

if name == "tracer":
    for value, side in ((1.0, grid.facesLeft), (0.0, grid.facesBottom)):
        phi.constrain(value, side)
    phi.faceGrad.constrain([[0], [0]], grid.facesTop | grid.facesRight)
    march(TransientTerm(var=phi) + UpwindConvectionTerm((0.3, 0.1), var=phi) - DiffusionTerm(1e-4, var=phi), 100, 0.02)
    print(h * h * phi.value.sum())
elif name == "poisson":
    phi.constrain(0.0, grid.exteriorFaces)
    march(DiffusionTerm(var=phi) + 1.0, 1, None, LinearPCGSolver)
    print(phi.value.max())
else:
    x, y = grid.x.value, grid.y.value
    phi.setValue(0.5 + 0.05 * cos(0.47 * x) * cos(0.31 * y) + 0.03 * sin(0.002 * x * y))
    mu = CellVariable(mesh=grid)
    k = 1 - 6 * phi * (1 - phi)
    tangent = ImplicitSourceTerm(k, var=phi) + phi * ((1 - phi) * (1 - 2 * phi) - k)
    flow = TransientTerm(var=phi) == DiffusionTerm(var=mu)
    march(flow & (ImplicitSourceTerm(1.0, var=mu) == tangent - DiffusionTerm(var=phi)), 100, 0.5)
    print(((phi.value - 0.5) ** 2).sum())
