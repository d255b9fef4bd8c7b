name: stochalloc
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.9,<4
  - cachetools>=6
  - contourpy>=1.2.1
  - defusedxml>=0.7
  - holoviews>=1.22
  - lazy-loader>=0.4
  - markdown-it-py>=3
  - matplotlib>=3.10.7
  - mdit-py-plugins>=0.4
  - networkx>=3.4
  - numba>=0.61,<1
  - numpy>=2.0.2
  - openpyxl>=3.1
  - pandas>=2.2.2
  - param>=2.2,<3
  - scipy>=1.17
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - pip
  - pip:
      - latex2mathml>=3.77
      - ortools>=9.15.6755
      - panel>=1.9.6,<2  # conda-forge lags behind
      - psplib>=0.4
      - -e .  # as "-e .[mpp]", with openjdk above, it also reads .mpp files
