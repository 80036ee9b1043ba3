// Schäfer and Turek's channel with its cylinder. Mesh it with: gmsh -2 -format msh41 cylinder.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2.2, 0.41};
Disk(2) = {0.2, 0.2, 0, 0.05};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };

e = 1e-3;
Physical Curve("inlet") = Curve In BoundingBox{-e, -e, -e, e, 0.41 + e, e};
Physical Curve("outlet") = Curve In BoundingBox{2.2 - e, -e, -e, 2.2 + e, 0.41 + e, e};
Physical Curve("cylinder") = Curve In BoundingBox{0.1, 0.1, -e, 0.3, 0.3, e};
Physical Surface("fluid") = {3};

// Fine at the cylinder, and coarser down the wake.
Field[1] = MathEval;
Field[1].F = "Min(0.014 + 0.012 * x, 0.002 + 0.14 * Abs(Sqrt((x - 0.2)^2 + (y - 0.2)^2) - 0.05))";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
