//! One VST3 instance, which passes all but its events, its tail and its view to the framework's.

use super::inbox::Inbox;
use super::view::View;
use crate::editor;
use crate::link::lock;
use crate::plugin::Piecewise;
use crate::plugin::layer::{Requests, wrap};
use crate::plugin::params::HostParams;
use nice_plug::wrapper::vst3::Wrapper;
use std::sync::{Arc, Mutex};
use vst3::Steinberg::Vst::ChannelContext::{IInfoListener, IInfoListenerTrait};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{
    FIDString, FUnknown, IBStream, IPlugView, IPluginBaseTrait, TBool, TUID, kInvalidArgument,
    tresult,
};
use vst3::{Class, ComPtr, ComRef};

#[derive(Default)]
struct Host(Mutex<Option<ComPtr<IComponentHandler2>>>);

impl Requests for Host {
    fn mark_changed(&self) {
        let handler = lock(&self.0).clone();
        if let Some(handler) = handler {
            unsafe { handler.setDirty(1) };
        }
    }
}

pub struct Component {
    inner: Wrapper<Piecewise>,
    params: Arc<HostParams>,
    host: Arc<Host>,
    inbox: Arc<Mutex<Inbox>>,
    window: Arc<editor::Remote>,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
        IInfoListener,
    );
}

impl Component {
    pub fn new() -> Self {
        let (host, inbox) = (Arc::<Host>::default(), Arc::new(Mutex::new(Inbox::new())));
        // On some systems a mutex allocates when it is first taken.
        drop(lock(&inbox));
        let plugin = Piecewise {
            requests: Some(host.clone()),
            inbox: Some(inbox.clone()),
            ..Piecewise::default()
        };
        Self {
            params: plugin.params.clone(),
            window: plugin.window.clone(),
            inner: wrap(plugin, Wrapper::new),
            host,
            inbox,
        }
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        if let Some(setup) = unsafe { setup.as_ref() } {
            self.params.set_rate(setup.sampleRate);
        }
        unsafe { self.inner.setupProcessing(setup) }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        let Some(data) = (unsafe { data.as_ref() }) else {
            return kInvalidArgument;
        };
        if let Ok(mut inbox) = self.inbox.try_lock() {
            unsafe { inbox.receive(data) };
        }
        let mut without_events = ProcessData {
            inputEvents: std::ptr::null_mut(),
            ..*data
        };
        unsafe { self.inner.process(&mut without_events) }
    }

    unsafe fn getTailSamples(&self) -> u32 {
        self.params.tail_frames()
    }

    forward! { IAudioProcessorTrait:
        fn setBusArrangements(inputs: *mut SpeakerArrangement, input_count: i32, outputs: *mut SpeakerArrangement, output_count: i32) -> tresult;
        fn getBusArrangement(direction: BusDirection, index: i32, arrangement: *mut SpeakerArrangement) -> tresult;
        fn canProcessSampleSize(size: i32) -> tresult;
        fn getLatencySamples() -> u32;
        fn setProcessing(state: TBool) -> tresult;
    }
}

impl IEditControllerTrait for Component {
    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        *lock(&self.host.0) =
            unsafe { ComRef::from_raw(handler) }.and_then(|handler| handler.cast());
        unsafe { self.inner.setComponentHandler(handler) }
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        let view = unsafe { ComPtr::from_raw(self.inner.createView(name)) };
        view.and_then(|view| View::wrap(view, self.window.clone()))
            .map_or(std::ptr::null_mut(), ComPtr::into_raw)
    }

    forward! { IEditControllerTrait:
        fn setComponentState(state: *mut IBStream) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
        fn getParameterCount() -> i32;
        fn getParameterInfo(index: i32, info: *mut ParameterInfo) -> tresult;
        fn getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        fn normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        fn plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        fn getParamNormalized(id: ParamID) -> ParamValue;
        fn setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
    }
}

impl IPluginBaseTrait for Component {
    forward! { IPluginBaseTrait:
        fn initialize(context: *mut FUnknown) -> tresult;
        fn terminate() -> tresult;
    }
}

impl IComponentTrait for Component {
    unsafe fn setActive(&self, state: TBool) -> tresult {
        // Notes that came with no audio to play them must not sound after a pause.
        lock(&self.inbox).drop_notes();
        unsafe { self.inner.setActive(state) }
    }

    forward! { IComponentTrait:
        fn getControllerClassId(id: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, direction: BusDirection) -> i32;
        fn getBusInfo(media: MediaType, direction: BusDirection, index: i32, info: *mut BusInfo) -> tresult;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn activateBus(media: MediaType, direction: BusDirection, index: i32, state: TBool) -> tresult;
        fn setState(state: *mut IBStream) -> tresult;
        fn getState(state: *mut IBStream) -> tresult;
    }
}

impl IMidiMappingTrait for Component {
    forward! { IMidiMappingTrait:
        fn getMidiControllerAssignment(bus: i32, channel: i16, number: CtrlNumber, id: *mut ParamID) -> tresult;
    }
}

impl INoteExpressionControllerTrait for Component {
    forward! { INoteExpressionControllerTrait:
        fn getNoteExpressionCount(bus: i32, channel: i16) -> i32;
        fn getNoteExpressionInfo(bus: i32, channel: i16, index: i32, info: *mut NoteExpressionTypeInfo) -> tresult;
        fn getNoteExpressionStringByValue(bus: i32, channel: i16, id: NoteExpressionTypeID, value: NoteExpressionValue, text: *mut String128) -> tresult;
        fn getNoteExpressionValueByString(bus: i32, channel: i16, id: NoteExpressionTypeID, text: *const TChar, value: *mut NoteExpressionValue) -> tresult;
    }
}

impl IProcessContextRequirementsTrait for Component {
    forward! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> u32;
    }
}

impl IUnitInfoTrait for Component {
    forward! { IUnitInfoTrait:
        fn getUnitCount() -> i32;
        fn getUnitInfo(index: i32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> i32;
        fn getProgramListInfo(index: i32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, index: i32, name: *mut String128) -> tresult;
        fn getProgramInfo(list: ProgramListID, index: i32, attribute: CString, value: *mut String128) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, index: i32) -> tresult;
        fn getProgramPitchName(list: ProgramListID, index: i32, key: i16, name: *mut String128) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(media: MediaType, direction: BusDirection, bus: i32, channel: i32, unit: *mut UnitID) -> tresult;
        fn setUnitProgramData(list: i32, index: i32, data: *mut IBStream) -> tresult;
    }
}

impl IInfoListenerTrait for Component {
    forward! { IInfoListenerTrait:
        fn setChannelContextInfos(list: *mut IAttributeList) -> tresult;
    }
}
