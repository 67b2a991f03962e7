# One element.
# T_<=1 in Toledo, Zohar and Barrett, "Combining combination properties".
# Convex without being stably infinite.
theory Trivial {
  axiom one: card(U) <= 1;
}
