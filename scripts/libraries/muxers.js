export {
  AudioSample,
  AudioSampleSource,
  EncodedAudioPacketSource,
  MkvOutputFormat,
  MovOutputFormat,
  Mp3OutputFormat,
  Mp4OutputFormat,
  NullTarget,
  OggOutputFormat,
  Output,
  StreamTarget,
} from "mediabunny";
