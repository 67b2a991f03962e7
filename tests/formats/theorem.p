% A group of exponent 2 is abelian. Café.
include('group.ax').
fof(exponent, hypothesis, ! [X] : multiply(X, X) = identity).
fof(abelian, conjecture, ! [X, Y] : multiply(X, Y) = multiply(Y, X)).
