namespace Hil.Drivers.Controllers.Profiles;

/// <summary>One part of a <see cref="FrameTemplate"/>: fixed bytes, or a placeholder such as <c>{levels}</c>.</summary>
/// <param name="Bytes">Empty unless it is a literal.</param>
internal sealed record FramePart(FramePartKind Kind, byte[] Bytes);
