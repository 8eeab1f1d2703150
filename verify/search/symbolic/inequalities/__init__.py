"""Methods for scalar inequalities that the signs of factors do not settle."""
