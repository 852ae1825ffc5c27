/** Formats that people bring and Skyloom does not read, each with what to do instead. */
import { asBuffer } from './bytes.js';
import { ImageError } from './image.js';

interface UnreadFormat {
  readonly name: string;
  readonly extensions: readonly string[];
  /** It sees one character a byte. */
  readonly signature: RegExp;
  readonly advice: string;
}

/** The many raw formats that are TIFF inside are found by their tags, in metadata/tiff.ts. */
export const CAMERA_RAW: UnreadFormat = {
  name: 'Camera raw',
  extensions: '3fr arw cr2 cr3 crw dcr dng erf iiq kdc mrw nef nrw orf pef raf rw2 rwl sr2 srf srw x3f'.split(' '),
  signature: /^(IIR[OS]|MMOR|IIU\0|FUJIFILMCCD-RAW|FOVb|\0MRM|II.{4}HEAPCCDR|.{4}ftypcrx )/s,
  advice: 'Develop it in a program such as darktable or Lightroom, and export a 16-bit TIFF or an OpenEXR file',
};

const UNREAD_FORMATS: readonly UnreadFormat[] = [
  CAMERA_RAW,
  {
    name: 'HEIC (HEIF)',
    extensions: ['heic', 'heif', 'hif'],
    signature: /^.{4}ftyp(he[iv][cxms]|m[is]f1)/s,
    advice: 'Export it as JPEG, PNG or AVIF, or convert it with heif-convert',
  },
  {
    name: 'Photoshop',
    extensions: ['psd', 'psb'],
    signature: /^8BPS/,
    advice: 'Save a flattened copy as PNG, TIFF or OpenEXR',
  },
  { name: 'GIMP', extensions: ['xcf'], signature: /^gimp xcf /, advice: 'Export it as PNG, TIFF or OpenEXR' },
  {
    name: 'JPEG XL',
    extensions: ['jxl'],
    signature: /^(\xff\n|.{4}JXL \r\n)/s,
    advice: 'Convert it to PNG or OpenEXR, for example with djxl',
  },
  {
    name: 'JPEG 2000',
    extensions: ['jp2', 'j2k', 'jpf'],
    signature: /^(\xffO\xffQ|.{4}jP {2}\r\n)/s,
    advice: 'Convert it to PNG or TIFF',
  },
  { name: 'JPEG XR', extensions: ['jxr', 'wdp'], signature: /^II\xbc/, advice: 'Convert it to TIFF or OpenEXR' },
];

export const notRead = ({ name, advice }: UnreadFormat) => new ImageError(`${name} files are not supported. ${advice}`);

export const unreadByContent = (head: Uint8Array) =>
  UNREAD_FORMATS.find(({ signature }) => signature.test(asBuffer(head).toString('latin1')));

/** Takes the extension in any letter case, with or without its dot. */
export const unreadByExtension = (extension: string) =>
  UNREAD_FORMATS.find(({ extensions }) => extensions.includes(extension.replace(/^\./, '').toLowerCase()));
