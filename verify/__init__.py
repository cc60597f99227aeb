"""Second opinions. Nothing here shares arithmetic with the solvers, so it is able to disagree with them."""
