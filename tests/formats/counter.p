/* Its smallest counter-model has six elements. */
include('group.ax').
fof(abelian, conjecture, ! [X, Y] : multiply(X, Y) = multiply(Y, X)).
