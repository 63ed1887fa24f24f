use rust_hdl::prelude::*;

/// The port that a port can be joined to.
pub trait Mate {
    type Of;
}

impl<T: Synth> Mate for Signal<Out, T> {
    type Of = Signal<In, T>;
}

impl<T: Synth> Mate for Signal<In, T> {
    type Of = Signal<Out, T>;
}

/// Declares both ends of a bundle of wires, from the ports of the first.
///
/// `join` connects the two ends on two children. `link` passes one end of a block on to its child.
macro_rules! interface {
    ($(
        $(#[$doc:meta])*
        $vis:vis struct $source:ident $(<$T:ident>)? joins $sink:ident {
            $($(#[$port_doc:meta])* $port:ident: $kind:ty,)*
        }
    )*) => {$(
        $(#[$doc])*
        #[derive(LogicInterface, Default)]
        $vis struct $source $(<$T: Synth>)? {
            $($(#[$port_doc])* pub $port: $kind,)*
        }

        $(#[$doc])*
        #[derive(LogicInterface, Default)]
        $vis struct $sink $(<$T: Synth>)? {
            $($(#[$port_doc])* pub $port: <$kind as $crate::common::Mate>::Of,)*
        }

        impl $(<$T: Synth>)? $source $(<$T>)? {
            #[allow(dead_code, reason = "an end may be only linked, or wired to flat ports")]
            pub fn join(&mut self, sink: &mut $sink $(<$T>)?) {
                $(self.$port.join(&mut sink.$port);)*
            }
        }

        impl $(<$T: Synth>)? $crate::common::Mate for $source $(<$T>)? {
            type Of = $sink $(<$T>)?;
        }
    )*};
}
pub(crate) use interface;
