# Two elements or five.
# T_<2,5> in Toledo, Zohar and Barrett, "Combining combination properties".
# It has a witness but no strong one: three classes fit in a model and fill none.
theory TwoOrFive {
  axiom sizes: card(U) = 2 | card(U) = 5;
}
