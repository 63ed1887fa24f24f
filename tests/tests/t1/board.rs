use videotrunk_tests::Scratch;

#[test]
#[ignore = "needs Yosys, nextpnr and ecppack"]
fn the_bitstream_meets_every_clock() {
    let folder = Scratch::default();
    let report = folder.json("board build ulx3s-t1 -o out");
    eprintln!("{report:#}");
    let clocks = report["clocks"].as_object().unwrap();
    assert_eq!(clocks.len(), 3);
    for (name, clock) in clocks {
        let least = if name.contains("clk25") { 25.0 } else { 1.545 };
        let [required, achieved] =
            ["required_mhz", "achieved_mhz"].map(|key| clock[key].as_f64().unwrap());
        assert!(least <= required && required <= achieved, "{name}");
    }
    // The video's queue alone is 32 blocks.
    assert!(report["resources"]["DP16KD"]["used"].as_u64().unwrap() > 32);
    assert!(
        folder
            .read("out/ulx3s_t1.bit")
            .windows(9)
            .any(|text| text == b"LFE5U-85F")
    );
}
