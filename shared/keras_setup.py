"""Import this before Keras. It then starts quietly, and opens networks with our faster layers."""

import shared.fast
