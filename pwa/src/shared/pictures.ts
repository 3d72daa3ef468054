import { ApiError } from "./api";
import { t } from "./language";

// An A4 docket that fills the frame keeps about 150 dots to the inch.
const LONGEST_SIDE = 1800;
const QUALITY = 0.75;

export function encode(canvas: HTMLCanvasElement, type: string): Promise<Blob> {
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(unreadable())), type, QUALITY),
  );
}

/** Drawing it afresh also turns it upright and drops its location. */
export async function shrink(file: File): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(file);
  try {
    await image.decode();
  } catch {
    throw unreadable();
  } finally {
    URL.revokeObjectURL(image.src);
  }
  const scale = Math.min(1, LONGEST_SIDE / Math.max(image.width, image.height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.ceil(image.width * scale);
  canvas.height = Math.ceil(image.height * scale);
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  return encode(canvas, "image/jpeg");
}

function unreadable(): ApiError {
  return new ApiError(0, "unreadable", t("That picture cannot be read. Take it again."));
}
