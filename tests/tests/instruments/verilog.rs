//! `verilog`, and the tools that users put its files through.

use videotrunk_test_support::verilog::verilog_ports;
use videotrunk_tests::Scratch;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const VERILATOR: &str = "verilator --lint-only -Wall -Wno-DECLFILENAME";
const FUSESOC: &str =
    "XDG_CACHE_HOME=$PWD/cache cocotb-python -m fusesoc.main --cores-root library";

/// A scratch folder with every core in `library`, and the cores' modules.
fn library() -> (Scratch, Vec<String>) {
    let scratch = Scratch::default();
    let report = scratch.json("verilog --all -o library");
    let cores = report["cores"].as_array().unwrap();
    assert!(cores.len() > 45 && report["outputs"].as_array().unwrap().len() == 3 * cores.len());
    let modules = cores
        .iter()
        .map(|core| core["module"].as_str().unwrap().into());
    (scratch, modules.collect())
}

fn text(scratch: &Scratch, module: &str) -> String {
    String::from_utf8(scratch.read(&format!("library/{module}.v"))).unwrap()
}

fn files(modules: &[String]) -> String {
    modules
        .iter()
        .map(|module| format!(" library/{module}.v"))
        .collect()
}

/// The lines without their comments.
fn code(verilog: &str) -> impl Iterator<Item = &str> {
    verilog.lines().map(|line| line.split("//").next().unwrap())
}

#[test]
fn every_export_is_documented_and_has_names_of_its_own() {
    let (scratch, modules) = library();
    let mut faults = vec![];
    for module in modules {
        let text = text(&scratch, &module);
        let (header, rest) = text.split_once("\n`default_nettype none\n").unwrap();
        assert!(
            header.contains("Latency") && rest.ends_with("\n`default_nettype wire\n"),
            "{module}"
        );
        for port in verilog_ports(&text, &module) {
            let name = port.name;
            assert!(header.contains(&format!(".{name}(")), "{module}.{name}");
            if port.description.is_empty() {
                faults.push(format!("{module}.{name} has no description"));
            }
        }
        let mut inner = rest.split("\nmodule ").skip(2);
        assert!(inner.all(|inner| inner.starts_with(&format!("{module}_"))));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_text_is_short_and_waives_nothing_and_only_old_ports_have_a_dollar() {
    let (scratch, modules) = library();
    for (module, most) in [
        ("b3zs_encoder", 130),
        ("ds1_deframer", 700),
        ("coder", 8000),
    ] {
        let lines = text(&scratch, module).lines().count();
        assert!(lines <= most, "{module} has {lines} lines");
    }
    for module in &modules {
        let text = text(&scratch, module);
        assert!(
            !text.contains("lint_off") && !text.contains("pragma"),
            "{module}"
        );
        let ports = verilog_ports(&text, module);
        let words = code(&text)
            .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_$".contains(c)));
        for word in words.filter(|word| word.contains('$')) {
            let is_port = ports.iter().any(|port| port.name == word);
            assert!(
                is_port && modules.contains(&format!("{module}_flat")),
                "{module} has {word}"
            );
        }
    }
}

#[test]
fn a_block_is_printed_once_with_its_own_names_and_comments() {
    let scratch = Scratch::default();
    let multiplexer = scratch.run("verilog m13-multiplexer").stdout;
    assert_eq!(
        multiplexer
            .matches("m13_multiplexer_m12_multiplexer ")
            .count(),
        1 + 7
    );
    let encoder = scratch.run("verilog b3zs-encoder").stdout;
    for part in [
        "// Gives each pulse its polarity",
        "module b3zs_encoder_rails (",
        "    wire negative = was_negative ^ (pulse & ~violation);\n",
        "flips the parity.\n            even <= even ^ pulse;\n",
    ] {
        assert!(encoder.contains(part), "{part}");
    }
    assert!(
        scratch
            .run("verilog xbit-framer")
            .stdout
            .contains("localparam [2:0] PART_STX = 3'd2;")
    );
}

#[test]
fn a_flat_form_differs_only_in_its_names() {
    let scratch = Scratch::default();
    for core in ["h221_transmitter", "h221_receiver"] {
        let renamed = scratch
            .run(&format!("verilog {core} --module {core}_flat"))
            .stdout;
        assert_eq!(
            renamed.replace('$', "_"),
            scratch.run(&format!("verilog {core}-flat")).stdout
        );
    }
}

#[test]
#[ignore = "needs Verilator, Icarus Verilog and pyslang"]
fn no_linter_warns_of_any_core() {
    let (scratch, modules) = library();
    scratch.write("slang.py", include_str!("slang.py"));
    let slang = "cocotb-python slang.py -Weverything -Werror";
    for module in &modules {
        assert_eq!(
            scratch.shell(&format!("{VERILATOR} library/{module}.v 2>&1")),
            ""
        );
    }
    // Side by side, so that two modules with one name would show.
    let all = files(&modules);
    for standard in ["2005", "2012"] {
        assert_eq!(
            scratch.shell(&format!("iverilog -g{standard} -Wall -tnull {all} 2>&1")),
            ""
        );
    }
    let log = scratch.shell(&format!("{slang} {all} 2>&1"));
    assert!(log.contains("0 errors, 0 warnings"), "{log}");

    let narrowed = text(&scratch, "b3zs_encoder").replace("reg [1:0] filled", "reg [0:0] filled");
    scratch.write("narrowed.v", narrowed);
    for linter in [VERILATOR, "iverilog -Wall -tnull", slang] {
        let run = scratch.try_shell(&format!("{linter} narrowed.v 2>&1"));
        assert!(run.stdout.contains("filled"), "{linter} misses a fault");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn each_export_passes_yosys_alone_with_no_latch() {
    let (scratch, modules) = library();
    for module in modules {
        let checks = "proc; flatten; check -assert; select -assert-none t:$dlatch t:$adlatch t:$dlatchsr t:$sr";
        scratch.shell(&format!(
            "yosys -q -p 'read_verilog library/{module}.v; hierarchy -check -top {module}; {checks}'"
        ));
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn each_core_passes_its_bench_which_sees_an_unknown_output() {
    let (scratch, modules) = library();
    let simulate = |module: &str, standard: &str| {
        let files = format!("library/{module}.v library/{module}_bench.v");
        scratch.try_shell(&format!(
            "iverilog -g{standard} -Wall -o bench {files} 2>&1 && vvp -n bench"
        ))
    };
    for module in &modules {
        // The two languages start their processes and their registers in different orders.
        for standard in ["2005", "2012"] {
            let log = simulate(module, standard).stdout;
            assert!(log.starts_with("PASS"), "{module} in {standard}: {log}");
        }
    }
    let undriven = text(&scratch, "b3zs_encoder").replace("assign pos = sent_pos;", "");
    scratch.write("library/b3zs_encoder.v", undriven);
    let run = simulate("b3zs_encoder", "2005");
    assert!(run.status != Some(0) && run.stdout.contains("pos is unknown"));
}

#[test]
#[ignore = "needs FuseSoC, Verilator and Icarus Verilog"]
fn fusesoc_lists_lints_and_simulates_the_library() {
    let (scratch, modules) = library();
    let list = scratch.shell(&format!("{FUSESOC} core list 2>&1"));
    for module in modules {
        assert!(
            list.contains(&format!("videotrunk:cores:{module}:")),
            "{list}"
        );
    }
    let run =
        |target| format!("{FUSESOC} run --target {target} videotrunk:cores:ds1_deframer 2>&1");
    scratch.shell(&run("lint"));
    assert!(
        scratch
            .shell(&run("sim"))
            .contains("PASS: no output of ds1_deframer")
    );
    let spare = text(&scratch, "ds1_deframer").replacen("endmodule", "wire spare;\nendmodule", 1);
    scratch.write("library/ds1_deframer.v", spare);
    let failed = scratch.try_shell(&format!("rm -r build; {}", run("lint")));
    assert!(failed.status != Some(0) && failed.stdout.contains("spare"));
}

#[test]
#[ignore = "needs FuseSoC, Verilator and Icarus Verilog"]
fn the_example_design_passes_its_bench_and_fails_it_with_a_broken_line() {
    let (scratch, _) = library();
    scratch.shell(&format!("cp -r '{ROOT}/examples/prbs_link' ."));
    let run = |target| {
        format!(
            "{FUSESOC} --cores-root prbs_link run --target {target} videotrunk:examples:prbs_link 2>&1"
        )
    };
    scratch.shell(&run("lint"));
    assert!(scratch.shell(&run("sim")).contains("PASS"));

    let by_hand = "iverilog -o bench -y library prbs_link/*.v && vvp -n bench";
    assert!(scratch.shell(by_hand).contains("PASS"));
    let broken = scratch.try_shell(&format!(
        "sed -i 's/.rx_neg(neg)/.rx_neg(pos)/' prbs_link/*_bench.v; {by_hand}"
    ));
    assert!(broken.status != Some(0) && broken.stdout.contains("FAIL"));
}

#[test]
#[ignore = "needs Verilator"]
fn a_renamed_core_sits_beside_the_original() {
    let scratch = Scratch::default();
    // Its name is also a word of its comments.
    scratch.json("verilog decoder -o plain.v");
    assert_eq!(
        scratch.json("verilog decoder --module mine -o new.v")["module"],
        "mine"
    );
    let [old, new] =
        ["plain.v", "new.v"].map(|name| String::from_utf8(scratch.read(name)).unwrap());
    assert!(new.starts_with("// mine, from") && new.contains("//   mine u_mine (\n"));
    assert!(new.contains("The decoder of") && !new.contains("module decoder"));
    assert_eq!(old.lines().count(), new.lines().count());
    assert_eq!(scratch.shell(&format!("{VERILATOR} new.v 2>&1")), "");
    assert_eq!(
        scratch.shell(&format!("{VERILATOR} --top-module mine plain.v new.v 2>&1")),
        ""
    );
}

#[test]
fn a_wrong_call_is_refused() {
    let scratch = Scratch::default();
    scratch.write("file", "");
    scratch.refuses("verilog hdb3 -o x.v", 2, "no core called hdb3");
    scratch.refuses("verilog coder --json", 2, "-o FILE.v");
    scratch.refuses("verilog coder -o absent/x.v", 1, "cannot write");
    scratch.refuses("verilog --all", 2, "-o DIR");
    scratch.refuses("verilog --all -o file", 1, "cannot write");
    scratch.refuses("verilog coder --all -o library", 2, "--all");
    scratch.refuses("verilog --all --module mine -o library", 2, "--module");
    for (name, cause) in [
        ("", "only letters"),
        ("3d", "only letters"),
        ("my-coder", "only letters"),
        ("logic", "keyword"),
        ("video", "one of its ports"),
        (&"x".repeat(1000), "too long"),
    ] {
        scratch.refuses(&format!("verilog coder --module={name} -o x.v"), 2, cause);
    }
    assert!(
        scratch
            .run("verilog B3ZS_Encoder")
            .stdout
            .starts_with("// b3zs_encoder")
    );
}
