using System.Runtime.CompilerServices;

namespace CraneMonitor.Life.Pass;

/// <summary>A queue whose items can be changed in place, and that stops allocating once it has grown.</summary>
internal sealed class Ring<T> : ICarried
    where T : struct, ICarried
{
    private T[] _items = new T[8];
    private int _head;

    public int Count { get; private set; }

    public ref T this[int index] => ref _items[(_head + index) & (_items.Length - 1)];

    public void Add(in T item) => Add() = item;

    /// <summary>A new last item, for the caller to fill. It may hold an old one's values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Add()
    {
        if (Count == _items.Length)
        {
            Grow();
        }

        return ref this[Count++];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T TakeFirst()
    {
        var first = this[0];
        _head = (_head + 1) & (_items.Length - 1);
        Count--;
        return first;
    }

    public void Clear() => Count = 0;

    public void Carry(StateCodec state)
    {
        var count = state.Carried(Count);
        for (var index = 0; index < count; index++)
        {
            if (state.IsLoading)
            {
                Add();
            }

            this[index].Carry(state);
        }
    }

    private void Grow()
    {
        var grown = new T[2 * Count];
        _items.AsSpan(_head).CopyTo(grown);
        _items.AsSpan(0, _head).CopyTo(grown.AsSpan(Count - _head));
        (_items, _head) = (grown, 0);
    }
}
