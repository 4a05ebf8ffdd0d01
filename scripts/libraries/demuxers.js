export {
  ADTS,
  AudioSampleSink,
  BlobSource,
  EncodedPacketSink,
  Input,
  MATROSKA,
  MP3,
  MP4,
  MPEG_TS,
  OGG,
  QTFF,
  WEBM,
} from "mediabunny";
