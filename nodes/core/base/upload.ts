/**
 * A file that the user chose in a dialog. Node-RED takes all flows in one request, of 5 MB unless
 * set otherwise, so only a small file is kept in the flow. Any other is stored in Node-RED's user
 * directory, and the flow holds its name there.
 */
import { InputError, isRecord, quote } from './errors';
import { custom, type Field } from './settings';

export type Upload =
  /** In the flow: gzipped, in base64. */
  | { name: string; data: string }
  /** In the store: gzipped, under the SHA-256 of those bytes. */
  | { name: string; stored: string };

/** An upload in the store. */
export interface StoredFile {
  id: string;
  /** The name that the user's file had, where the store knows it. */
  name?: string;
  bytes: number;
  /** In ms since 1970. */
  storedAt: number;
}

export const UPLOADS_ROUTE = 'lcd-lab/uploads';
/** Lists the store, and what uses it. */
export const STORED_ROUTE = 'lcd-lab/stored-uploads';
/** Of the editor's list of the store. */
export const UPLOADS_TITLE = 'LCD uploads';
/** In Node-RED's user directory. */
export const UPLOADS_FOLDER = 'lcd-lab-uploads';

export const MAX_UPLOAD_BYTES = 100 * 2 ** 20;
export const MAX_STORE_BYTES = 2 ** 30;
const MAX_CHARACTERS_IN_FLOW = 100 * 2 ** 10;

/** The rest of a deploy is left for the nodes that are still to be added. */
const SHARE_OF_DEPLOY = 0.5;

/** Whether flows of `flowBytes` have room to spare for this much more. */
export function hasRoomInDeploy(bytes: number, flowBytes: number, deployBytes: number): boolean {
  return flowBytes + bytes <= SHARE_OF_DEPLOY * deployBytes;
}

/** A small file travels with the flow when that is exported. */
export function isSmallUpload(characters: number): boolean {
  return characters <= MAX_CHARACTERS_IN_FLOW;
}

export function isStoredId(id: unknown): id is string {
  return typeof id === 'string' && /^[0-9a-f]{64}$/.test(id);
}

const STORED_SCHEME = 'lcd-upload:';

/** Stands where a setting would hold a data URL. Such a file is stored as it is, not gzipped. */
export function storedUrl(id: string): string {
  return STORED_SCHEME + id;
}

/** Undefined for anything but what `storedUrl` gives. */
export function storedIdOf(url: unknown): string | undefined {
  if (typeof url !== 'string' || !url.startsWith(STORED_SCHEME)) return undefined;
  const id = url.slice(STORED_SCHEME.length);
  return isStoredId(id) ? id : undefined;
}

function readUploadSetting(saved: unknown): Upload {
  if (isRecord(saved) && typeof saved.name === 'string') {
    if (typeof saved.data === 'string') return { name: saved.name, data: saved.data };
    if (isStoredId(saved.stored)) return { name: saved.name, stored: saved.stored };
  }
  throw new InputError(`must be {name, data} or {name, stored}, not ${quote(saved)}`);
}

/** A setting that holds an upload, or is blank. */
export function uploadField(field: {
  label: string;
  hint?: string;
  section?: string;
}): Field<Upload | ''> {
  return custom<Upload | ''>({ ...field, default: '', read: readUploadSetting });
}
