# The integers, decided by the simplex with branching and cuts. Products of variables need --smt-solver.
# Smooth and stably infinite, since it has no finite model; for that reason not stably finite,
# shiny or polite. Not convex: 0 < x & x < 3 gives x = 1 | x = 2.
theory Ints {
  pred < : U, U;
  func + : U, U -> U;
  func - : U, U -> U;
  func - : U -> U;
  func * : U, U -> U;
  builtin ints(<, +, -, -, *);
}
