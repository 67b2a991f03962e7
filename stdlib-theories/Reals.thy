# The real numbers, decided by an exact simplex. Products of variables need --smt-solver.
# Smooth and stably infinite, since it has no finite model; for that reason not stably finite,
# shiny or polite. Convex only without products of variables: x * y = 0 gives x = 0 | y = 0.
theory Reals {
  pred < : U, U;
  func + : U, U -> U;
  func - : U, U -> U;
  func - : U -> U;
  func * : U, U -> U;
  builtin reals(<, +, -, -, *);
}
