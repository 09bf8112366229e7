namespace Hil.Drivers.Controllers.Profiles;

/// <summary>Writes and reads the codes of a group of elements that has no separator inside it.</summary>
internal interface ICodeFormat
{
    /// <summary>False where only the byte after a group shows that it has ended.</summary>
    bool HasFixedLength { get; }

    void Write(ReadOnlySpan<int> codes, List<byte> frame);

    void Read(ref FrameReader reader, scoped Span<int> codes);
}
