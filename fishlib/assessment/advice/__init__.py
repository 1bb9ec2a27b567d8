"""From a state-space fit to a catch, its risks, and the checks that stand between them."""
