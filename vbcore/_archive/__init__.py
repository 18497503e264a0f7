"""What the notebooks and the monograph need beyond the public interface. Private."""
