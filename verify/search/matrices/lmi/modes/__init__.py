"""Refuting a Lyapunov inequality by an unstable mode, where no rational dual need exist."""
