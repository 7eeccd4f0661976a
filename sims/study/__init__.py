"""What is asked: a study file and parts in; a plan of cases, with every input read, out."""
