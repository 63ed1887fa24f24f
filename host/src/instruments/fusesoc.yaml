CAPI=2:
name: videotrunk:cores:{module}:{version}
description: '{summary}'

filesets:
  rtl:
    file_type: verilogSource-2005
    files: [{module}.v]
  bench:
    file_type: verilogSource-2005
    files: [{module}_bench.v]

targets:
  default:
    filesets: [rtl]
  lint:
    filesets: [rtl]
    toplevel: {module}
    flow: lint
    flow_options:
      tool: verilator
      verilator_options: [-Wall, -Wno-DECLFILENAME]
  sim:
    filesets: [rtl, bench]
    toplevel: {module}_bench
    flow: sim
    flow_options:
      tool: icarus
