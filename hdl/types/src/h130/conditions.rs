//! What bits 3 and 4 of the codec-to-codec channel say.

/// A bit that has a meaning. The numbers are 0 to 7 for bit 3.1.m, then those of bits 3 and 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    GraphicsMode1 = 0,
    HighQualitySpeech = 1,
    Capable4x384 = 2,
    Encryption = 3,
    SystemM = 4,
    Colour = 9,
    FastUpdate = 11,
    /// The advance warning of one.
    Interruption = 12,
    SoundPower = 13,
    DataDistribution = 14,
    Ts2Data = 16,
    Ts16Data = 17,
    Ts17Data = 18,
    Ts18Data = 19,
    Working4x384 = 20,
    Graphics = 21,
    ErrorCorrection = 22,
}

impl Condition {
    /// Each with the name of its port on the cores.
    pub const ALL: [(Self, &'static str); 17] = [
        (Self::GraphicsMode1, "graphics_mode_1"),
        (Self::HighQualitySpeech, "high_quality_speech"),
        (Self::Capable4x384, "capable_4x384"),
        (Self::Encryption, "encryption"),
        (Self::SystemM, "system_m"),
        (Self::Colour, "colour"),
        (Self::FastUpdate, "fast_update"),
        (Self::Interruption, "interruption"),
        (Self::SoundPower, "sound_power"),
        (Self::DataDistribution, "data_distribution"),
        (Self::Ts2Data, "ts2_data"),
        (Self::Ts16Data, "ts16_data"),
        (Self::Ts17Data, "ts17_data"),
        (Self::Ts18Data, "ts18_data"),
        (Self::Working4x384, "working_4x384"),
        (Self::Graphics, "graphics"),
        (Self::ErrorCorrection, "error_correction"),
    ];
}

/// A set of conditions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conditions(u32);

impl Conditions {
    pub fn has(self, condition: Condition) -> bool {
        self.bit(condition as usize)
    }

    #[must_use]
    pub fn with(self, condition: Condition, level: bool) -> Self {
        Self(self.0 & !(1 << condition as u32) | u32::from(level) << condition as u32)
    }

    /// The names of those that are set.
    pub fn names(self) -> Vec<&'static str> {
        let set = Condition::ALL.iter().filter(|(one, _)| self.has(*one));
        set.map(|(_, name)| *name).collect()
    }

    /// What the time slots give the video, in bit/s, before its own framing.
    pub fn video_rate(self) -> u32 {
        // Of the 48 octets in two frames, the speech has two and the codec-to-codec channel one.
        let whole_slots = [
            Condition::Ts16Data,
            Condition::Ts17Data,
            Condition::Ts18Data,
        ];
        let taken = whole_slots.map(|slot| 2 * u32::from(self.has(slot)));
        32_000 * (45 - u32::from(self.has(Condition::Ts2Data)) - taken.iter().sum::<u32>())
    }

    /// The bit that has this number, whether or not it has a meaning.
    pub fn bit(self, number: usize) -> bool {
        self.0 >> number & 1 == 1
    }

    /// The set of those conditions whose numbered bit is 1.
    pub fn from_bits(bit: impl Fn(usize) -> bool) -> Self {
        Condition::ALL
            .iter()
            .fold(Self(0), |set, &(one, _)| set.with(one, bit(one as usize)))
    }
}
