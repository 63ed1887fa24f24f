//! The videophone.

mod call;
mod files;
mod library;

use videotrunk_tests::Scratch;

const CONNECTIONS: [&str; 9] = [
    "1x56",
    "2x56",
    "1x64",
    "2x64",
    "2x64-aligned",
    "3x64",
    "4x64",
    "5x64",
    "6x64",
];

/// Makes `NAME.mkv`: a moving picture, and a rising tone that can be in step at only one delay.
fn clip(folder: &Scratch, name: &str, seconds: u32, hertz: u32) {
    folder.shell(&format!(
        "ffmpeg -v error -f lavfi -i testsrc2=s=176x132:r=30000/1001,hue=h={hertz} \
         -f lavfi -i 'aevalsrc=0.3*sin(2*PI*({hertz}+40*t)*t):s=16000' \
         -t {seconds} -c:v ffv1 -c:a pcm_s16le {name}.mkv"
    ));
}

/// A file's sound, at 16 kHz.
fn sound(folder: &Scratch, name: &str) -> Vec<f64> {
    folder.shell(&format!("ffmpeg -v error -y -i {name} -f s16le sound.raw"));
    let bytes = folder.read("sound.raw");
    let samples = bytes.as_chunks().0.iter();
    samples.map(|&x| i16::from_le_bytes(x).into()).collect()
}

/// The delay within `most` samples at which `got` best matches half a second of `sent` from
/// `seconds`, and the signal to noise there in decibels.
fn best_match(sent: &[f64], got: &[f64], seconds: f64, most: usize) -> (isize, f64) {
    let start = (seconds * 16e3) as usize;
    let sent = &sent[start..][..8000];
    let snr = |at: usize| {
        let pairs = sent.iter().zip(&got[at..][..8000]);
        let noise: f64 = pairs.map(|(a, b)| (a - b).powi(2)).sum();
        10.0 * (sent.iter().map(|a| a * a).sum::<f64>() / noise).log10()
    };
    let delays = (start.saturating_sub(most)..start + most).map(|at| (at, snr(at)));
    let (at, snr) = delays.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    (at as isize - start as isize, snr)
}

/// The PSNR of a second of luma from `seconds`, at the frames that every picture rate has.
fn psnr(folder: &Scratch, sent: &str, got: &str, seconds: f64) -> f64 {
    let [sent, got] = [sent, got].map(|name| {
        folder.shell(&format!(
            "ffmpeg -v error -y -i {name} -s 88x72 -pix_fmt gray -fps_mode passthrough -f rawvideo luma.raw"
        ));
        let luma = folder.read("luma.raw");
        let frames = luma.chunks(88 * 72).skip((seconds * 5.0) as usize * 6);
        frames.step_by(6).take(5).collect::<Vec<_>>().concat()
    });
    assert_eq!([sent.len(), got.len()], [5 * 88 * 72; 2]);
    let squares = (sent.iter().zip(&got)).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2));
    10.0 * (255.0 * 255.0 * sent.len() as f64 / squares.sum::<f64>()).log10()
}

/// Checks the picture and the sound of a second from `seconds`, and that they are in step.
#[track_caller]
fn assert_carried(folder: &Scratch, sent: &str, got: [&str; 2], seconds: f64, what: &str) {
    let psnr = psnr(folder, sent, got[0], seconds);
    let (delay, snr) = best_match(&sound(folder, sent), &sound(folder, got[1]), seconds, 1000);
    println!("{what}: picture {psnr:.1} dB, sound {snr:.1} dB and {delay} samples late");
    assert!(psnr > 23.0 && snr > 15.0, "{what}: {psnr} {snr}");
}
