"""What does fairness cost? One problem under several objectives."""
