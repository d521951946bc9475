"""Results as Plotly figures. Only this folder knows Plotly, and it knows no Dash."""
